"""`python -m riserflow` is the same as `riserflow`."""

from riserflow.cli import program

program()
