"""Certificates. `writer` and `sat_proof` belong to the solver; the checker shares no code with it."""
