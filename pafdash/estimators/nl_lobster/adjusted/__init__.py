"""`method=adjusted` for lobster, and the patterns in the data that call for it."""
