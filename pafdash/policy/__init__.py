"""Zones, harvest rules and traffic lights: arithmetic only, with no files and no pages."""
