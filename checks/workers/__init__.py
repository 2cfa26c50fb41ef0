"""Worker processes, which can be killed when a claim hangs or takes all the memory.

They are plain subprocesses and not `multiprocessing` ones, so that they can be started from threads, from Jupyter, from
Dask's own workers and from a script that has no `__main__` guard.
"""
