"""A pump in time: the scenarios, and what a run of one shows."""
