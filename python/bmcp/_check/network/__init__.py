"""Certificates of version 2, which know of rules and objectives."""
