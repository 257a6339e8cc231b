"""Sweeps: the plan, the outputs, and solving the chunks."""
