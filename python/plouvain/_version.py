"""A wheel holds its own version in this file."""

__version__ = "0.0.0+development"
