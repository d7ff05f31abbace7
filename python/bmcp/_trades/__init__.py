"""A trade turns its own tables into an ordinary instance and question, and the result back.

Each has a folder. Its `flags.py` describes the command, and imports nothing heavy. Its `trade.py`
has the Python function, which the command calls. The other modules here are what all share.
"""
