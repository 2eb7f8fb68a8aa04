"""Statistics: arrays and tables in, estimates out, with no files and no pages."""
