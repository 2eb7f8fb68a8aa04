"""Statistics: arrays and tables in, estimates out, with no files and no pages."""

# Here, and not only in `registry`, so that a pack can be checked without waiting for SciPy to load.
NAMES = (
    *("swept-area", "trawl-comparison", "shrimp-cpue", "fishing-area"),
    *("modal-analysis", "evenness", "schaefer", "depletion", "spatial-depletion"),
    *("egg-clutch", "crab-cpue", "crab-biomass", "crab-saturation", "crab-cpue-forecast", "crab-discards"),
    *("crab-discard-forecast", "recruits-per-prerecruit", "crab-references", "exploitation-breaks", "nao-regressions"),
    *("trap-selectivity", "length-weight", "fecundity", "maturity", "yield-per-recruit", "adjusted-landings"),
    *("change-in-ratio", "proportion-ovigerous", "ovigerous-size", "recruit-biomass", "lobster-cpue", "health-score"),
    "trap-comparison",
)
CHAIN_NAMES = ("crab-chain", "lobster-chain")
