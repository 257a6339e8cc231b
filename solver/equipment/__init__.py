"""The parts of an installation. Each module owns one: its numbers, how a case gives them, and its laws.

A `Spec` is a record of the kernel. The laws are compiled, and plain Python too. In a sweep a number may be an array.
"""
