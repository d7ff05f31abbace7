"""What may raise the lower bound. Each module says why it is sound."""
