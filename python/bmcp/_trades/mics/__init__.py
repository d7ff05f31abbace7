"""Frequencies for microphones, in-ear monitors, intercoms and FPV video."""
