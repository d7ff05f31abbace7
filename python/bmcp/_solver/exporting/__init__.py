"""Poses a question and chooses its band, for the writers in `_export`."""
