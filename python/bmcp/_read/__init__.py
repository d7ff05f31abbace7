"""Instances from files: a module for each format, and their table in `reader`."""
