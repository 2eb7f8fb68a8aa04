"""Wires a pack's data to its framework's policy: pack → indicators → status → advice."""
