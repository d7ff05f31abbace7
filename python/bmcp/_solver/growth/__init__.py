"""Core search, on a core that grows."""
