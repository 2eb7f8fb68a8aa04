"""A scenario, and the questions asked of it: pack → indicators → status → advice."""
