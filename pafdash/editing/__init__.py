"""A user's own figures: added to a stock, or made into a new one."""
