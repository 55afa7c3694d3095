"""A study: its file, the log of its designs, and the runs that add to it."""
