"""Pumps by several models, and claims about one."""
