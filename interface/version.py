"""The version of the program. pyproject.toml reads it from here."""

VERSION = __version__ = "0.3.0"
