"""One pump by several models, and claims about it."""
