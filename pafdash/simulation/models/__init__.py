"""The models that move a stock from one year to the next, each as expression graphs."""
