"""Pure functions from a result to a Plotly figure and its table."""
