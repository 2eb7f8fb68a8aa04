"""`method=adjusted` for crab logbooks, and the patterns in them that mislead the paper's method."""
