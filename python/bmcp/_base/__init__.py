"""What knows nothing of the problem: errors, limits, the machine and safe writing."""
