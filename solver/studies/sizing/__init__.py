"""The pump for a duty."""
