"""Lower and upper bounds on the span."""
