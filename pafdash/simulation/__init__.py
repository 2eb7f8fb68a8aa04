"""Models of a stock's future, and the loop that runs a rule against them."""
