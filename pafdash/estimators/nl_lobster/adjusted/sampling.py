"""Patterns in at-sea samples that mislead `change-in-ratio`, found in one region's periods by LFA and trap."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from pafdash.estimators.contract import Array, Rows
from pafdash.estimators.methods import pattern_warning
from pafdash.estimators.nl_lobster.regional import Frame, in_years, of_region
from pafdash.messages import Message

# In the logit of the recruits' share, which falls by 0.9 over a season that takes 60% of them.
_NOTABLE_DRIFT = 0.1
_LONE_DRIFT = 0.25  # chance alone often gives one year a smaller one
_LEAST_TRAP_EFFECT = 0.15  # assumed whatever the samples say, since they measure it poorly
_LEAST_OVERLAP = 0.04

_MOVING = Message(
    "Samplers move between LFAs that differ in their share of recruits. That can hide depletion or mimic it."
)
_OUT_OF_STEP = Message("The LFAs are fished at different times, so the region’s catch misplaces their samples.")
_TRAPS = Message(
    "The mix of unvented and commercial traps changes through the season. Unvented traps keep more short lobster, "
    "which can hide depletion or mimic it."
)
_CONFOUNDED = {
    "lfa": Message("Each LFA is sampled in only a short part of the season, so depletion cannot be told from place."),
    "trap": Message(
        "Each kind of trap is sampled in only a short part of an LFA’s season, so depletion cannot be told from the "
        "change of trap."
    ),
}


def patterns(region: str, periods: Rows) -> Iterator[Message]:
    """The warnings of the paper's method: how far each thing that it leaves out moves a season's fall."""
    if not len(periods):
        return
    frame = periods.frame()
    unvented = (periods["trap"] == "unvented").astype(float)
    by_area, trap_effect, fall = _effects(periods, unvented)
    across = _centred(frame, "region_caught", ["year"])
    spread = (frame["measured"] * across**2).groupby(frame["year"]).sum()
    effects = {
        _MOVING: by_area,
        _OUT_OF_STEP: fall * (periods["caught"] - periods["region_caught"]),
        _TRAPS: unvented * max(abs(trap_effect), _LEAST_TRAP_EFFECT),
    }
    for pattern, effect in effects.items():
        drift = (frame["measured"] * across * effect).groupby(frame["year"]).sum() / spread.where(spread > 1e-9)
        limit = _NOTABLE_DRIFT if abs(drift.mean()) > _NOTABLE_DRIFT else _LONE_DRIFT
        yield from map(pattern_warning, in_years(region, drift.index[drift.abs() > limit], pattern))


def confounded(region: str, periods: Rows) -> Message | None:
    """If next to none of the samples' spread through the season is left within an LFA, or within its kinds of trap."""
    frame = periods.frame()
    spread = frame["measured"] @ _centred(frame, "caught", []) ** 2
    for keys in (["lfa"], ["lfa", "trap"]):
        if frame["measured"] @ _centred(frame, "caught", keys) ** 2 < _LEAST_OVERLAP * spread:
            return of_region(region, _CONFOUNDED[keys[-1]])
    return None


def _centred(frame: Frame, column: str, keys: list[str]) -> Frame:
    """Less its group's mean, which is weighted by the lobster measured."""
    sums = frame.assign(weighted=frame[column] * frame["measured"], everything=0).groupby(["everything", *keys])
    return frame[column] - sums["weighted"].transform("sum") / sums["measured"].transform("sum")


def _effects(periods: Rows, unvented: Array) -> tuple[Array, float, float]:
    """By least squares on the logits: each period's LFA effect, that of unvented traps, and the slope on catch."""
    years, areas = (periods[name][:, None] == np.unique(periods[name]) for name in ("year", "lfa"))
    design = np.column_stack([areas, years, unvented, periods["caught"]])
    share = (periods["ratio"] * periods["measured"] + 0.5) / (periods["measured"] + 1)
    root = np.sqrt(periods["measured"] * share * (1 - share))
    found = np.linalg.lstsq(design * root[:, None], special.logit(share) * root, rcond=None)[0]
    return areas @ found[: areas.shape[1]], float(found[-2]), float(found[-1])
