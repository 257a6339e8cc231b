"""Regime maps away from any one operating point."""
