"""The instance, a plan, and whether a plan is valid."""
