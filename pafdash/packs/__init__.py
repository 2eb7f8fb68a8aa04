"""A stock as data: its manifest, its observations, and the changes saved over it."""
