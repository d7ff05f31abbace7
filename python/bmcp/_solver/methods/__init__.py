"""Which engines run, and when."""
