"""Scoring a model on measurements, and fitting it to them."""
