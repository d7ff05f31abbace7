"""The entry point, the supervision of a run, and the engines."""
