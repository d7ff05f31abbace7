"""The solver's side of a proof."""
