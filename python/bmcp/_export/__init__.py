"""Models for other solvers."""
