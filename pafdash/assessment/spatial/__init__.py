"""What the maps of the spatial depletion model need from files."""
