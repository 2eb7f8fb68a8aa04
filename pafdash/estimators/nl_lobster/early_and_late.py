"""The lengths of lobster early and late in a season (the paper's Figure 31)."""

import numpy as np

from pafdash.estimators.contract import Array, Rows
from pafdash.estimators.fit import Layer, Plot
from pafdash.estimators.nl_lobster import regional
from pafdash.estimators.nl_lobster.periods import SMALLEST_REFERENCE_MM, area_progress
from pafdash.estimators.nl_lobster.tables import LARGEST_RECRUIT_MM, LEGAL_MM, SEXES, SMALLEST_USED_MM
from pafdash.estimators.rule_of_five import may_show
from pafdash.messages import Message

_EARLY = 0.2  # of the season's traps hauled
_LATE = 0.8
_LENGTHS_MM = np.arange(SMALLEST_USED_MM, 121)
_FEWEST_SHORTS = 20
_NOTE = Message(
    "The bars are the first fifth of the season’s effort, and the line is the last. Each is scaled to its lobster of "
    "80–82 mm. Recruits lie between the dotted lines. It shows males and females without eggs or a notch, from one "
    "kind of trap, in the last year with samples enough."
)


def length_plots(region: str, samples: Rows, trips: Rows) -> list[Plot]:
    """One plot, or none if no year was sampled at both ends."""
    samples = samples.take(np.isin(samples["category"], list(SEXES)) & (regional.counts(samples) > 0))
    effort = area_progress(samples, trips, trips["traps"])
    unvented = samples["trap"] == "unvented" if "trap" in samples else np.zeros(len(samples), dtype=bool)
    for year in np.unique(samples["year"])[::-1]:
        for same_trap in (~unvented, unvented):
            own = same_trap & (samples["year"] == year)
            early = _frequencies(samples.take(own & (effort < _EARLY)))
            late = _frequencies(samples.take(own & (effort > _LATE)))
            if early is not None and late is not None:
                return [regional.in_region(region, _plot(int(year), early, late))]
    return []


def _frequencies(samples: Rows) -> Array | None:
    """At each length, against the mean number at 80, 81 and 82 mm."""
    numbers = np.bincount(regional.whole_mm(samples).astype(int), regional.counts(samples), _LENGTHS_MM[-1] + 1)
    shorts = numbers[SMALLEST_REFERENCE_MM:LEGAL_MM]
    if shorts.sum() < _FEWEST_SHORTS or not may_show(samples, np.zeros(len(samples), dtype=int)).all():
        return None
    return np.asarray(numbers[_LENGTHS_MM] / shorts.mean())


def _plot(year: int, early: Array, late: Array) -> Plot:
    top = max(early.max(), late.max())
    layers = (
        Layer("bars", _LENGTHS_MM, early, label=Message("Early")),
        Layer("line", _LENGTHS_MM, late, label=Message("Late")),
        *(Layer("faint", [edge_mm] * 2, [0, top]) for edge_mm in (LEGAL_MM - 0.5, LARGEST_RECRUIT_MM + 0.5)),
    )
    title = Message("Lengths early and late in the season, {year}", year=year)
    return Plot("lengths", title, regional.LENGTH_TITLE, Message("Relative number"), layers, note=_NOTE)
