"""Certificates. `writer` and `sat_proof` belong to the solver; the rest is the checker."""
