"""Performance curves and the operating envelope."""
