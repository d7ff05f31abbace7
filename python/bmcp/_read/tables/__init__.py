"""Cells from text and from sheets."""
