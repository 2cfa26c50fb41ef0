"""What has no closed form: the papers' solvers, simulators and fits."""
