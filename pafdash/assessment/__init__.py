"""What is fitted, to which data, and what a fit changes in a stock."""
