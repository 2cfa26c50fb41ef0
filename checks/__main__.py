"""`python -m checks` is the `workings` command."""

from checks.cli import main

main()
