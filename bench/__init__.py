"""Benchmarks, baselines and stored results. docs/benchmarks.md says how to run them."""
