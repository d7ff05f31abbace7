"""A result as a figure. Each panel has a module, and matplotlib loads only when one is drawn."""
