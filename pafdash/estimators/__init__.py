"""Statistics: arrays and tables in, estimates out, with no files and no pages."""

# Here, and not only in `registry`, so that a pack can be checked without waiting for SciPy to load.
NAMES = (
    *("swept-area", "trawl-comparison", "shrimp-cpue", "fishing-area"),
    *("modal-analysis", "evenness", "schaefer", "depletion"),
)
