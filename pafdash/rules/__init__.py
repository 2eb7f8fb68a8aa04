"""A rule's arithmetic, its presentation, and the frameworks that build them."""
