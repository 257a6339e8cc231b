"""The transient solver: a schedule of air and feed, stepped in time. docs/transient.md gives the equations."""
