"""Campaigns: many runs, each in a process of its own. Also the saving of a run's
result over an earlier one."""
