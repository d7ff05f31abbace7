"""Checks certificates of version 4, which bound the interference."""
