"""Encodings loaded into the SAT solver, and the way into the C++ core."""
