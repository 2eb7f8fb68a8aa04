"""Patterns in logbooks and sales slips that mislead `adjusted-landings`."""

from collections.abc import Iterator

import numpy as np

from pafdash.estimators.contract import Rows
from pafdash.estimators.methods import beyond_both_warning, pattern_warning
from pafdash.estimators.nl_lobster.adjusted.ledger import NOTABLE, Ledger
from pafdash.estimators.nl_lobster.adjusted.stopped_logbooks import StoppedLogbooks
from pafdash.estimators.nl_lobster.regional import Frame, in_years, of_region
from pafdash.estimators.rule_of_five import FEWEST
from pafdash.messages import WHOLE_PERCENT, Message

_WEEK_DAYS = 7
_OFTEN = 0.2
_SURE = 3.5  # standard errors
_UNUSUAL_WAIT = 1.75  # times the seller's usual one

_HELD = Message("Lobster is held for over a week before sale, so a week’s slips overstate that week’s catch.")
_STOPPED = Message("Many logbooks stop while their harvesters go on selling, which understates landings.")
_PRIVATE = Message(
    "The slips hold less for each lobster logged than lobster weigh at sea, as when part of each catch is sold "
    "elsewhere."
)
_UNCLEAR = Message(
    "The slips do not agree with the logged catch, and missing slips cannot be told from light lobster or wrong "
    "counts. The tables “samples” and “weight_curve” would give a lobster’s weight."
)
_GAPS = Message(
    "Sellers often go unusually long without a slip. With no logged catch to compare, lobster that was held cannot "
    "be told from slips that are missing."
)


def patterns(region: str, ledger: Ledger, logbooks: StoppedLogbooks, licences: Rows) -> Iterator[Message]:
    """The warnings of the paper's method."""
    matches = ledger.matches
    sold = {year: ledger.weekly_kg.get(year, np.nan) / match.slip_kg for year, match in matches.items()}
    short = {year: share for year, share in sold.items() if share < 1 - NOTABLE}
    found = [(_held_years(ledger.slips), _HELD), (logbooks.years, _STOPPED)]
    found.append(([year for year, match in matches.items() if match.lobster_kg > match.slip_kg], _PRIVATE))
    if short:
        missing = Message(
            "In weeks with a sale, the slips hold about {share} of the logged catch, as when some are missing. That "
            "understates landings.",
            share=WHOLE_PERCENT(float(np.mean(list(short.values())))),
        )
        found.append((list(short), missing))
    for years, pattern in found:
        yield from map(pattern_warning, in_years(region, years, pattern))
    yield from map(beyond_both_warning, [*_unclear(region, ledger), *untypical(region, ledger, licences)])


def unexplained(region: str, ledger: Ledger) -> list[Message]:
    """Where the records cannot say how much of the catch the slips hold."""
    return _unclear(region, ledger) if ledger.matches else _long_waits(region, ledger.slips)


def untypical(region: str, ledger: Ledger, licences: Rows) -> list[Message]:
    """Nothing is known of those who never report, but sellers with no logbook are the nearest thing to them."""
    sellers = ledger.seasons[ledger.seasons["sold_kg"] > 0]
    relative = sellers["sold_kg"] / sellers.groupby(["year", "lfa"])["sold_kg"].transform("mean")
    harvesters = relative.groupby([sellers["logged"] > 0, "harvester"]).mean()
    kinds = harvesters.groupby("logged").agg(["mean", "sem", "size"]).reindex([False, True])
    fleet = licences["licences"][np.isin(licences["year"], ledger.days["year"])].sum()
    if not (kinds["size"] >= FEWEST).all() or len(ledger.seasons) > (1 - NOTABLE) * fleet:
        return []
    without, with_logbooks = kinds["mean"]
    if abs(with_logbooks - without) <= max(NOTABLE, _SURE * np.hypot(*kinds["sem"])):
        return []
    words = Message(
        "Sellers who keep logbooks differ from the other sellers by {share} in what they sell. So those who report may "
        "not be like the rest of the fleet.",
        share=WHOLE_PERCENT.with_sign()(float(with_logbooks / without - 1)),
    )
    return [of_region(region, words)]


def _unclear(region: str, ledger: Ledger) -> list[Message]:
    return in_years(region, [year for year, match in ledger.matches.items() if match.unclear], _UNCLEAR)


def _long_waits(region: str, slips: Frame) -> list[Message]:
    waits = slips["held_days"]
    unusual = (waits > _WEEK_DAYS) & (waits > _UNUSUAL_WAIT * _usual_wait(slips))
    return [of_region(region, _GAPS)] if waits[unusual].sum() > _OFTEN * waits.sum() else []


def _usual_wait(slips: Frame) -> Frame:
    return slips.groupby("season")["held_days"].transform("median")


def _held_years(slips: Frame) -> list[float]:
    """The paper's method takes a slip that holds ten days' catch for seven days'."""
    excess_kg = slips["sold_kg"] * (1 - _WEEK_DAYS / _usual_wait(slips)).clip(lower=0)
    shares = excess_kg.groupby(slips["year"]).sum() / slips.groupby("year")["sold_kg"].sum()
    return list(shares.index[shares > NOTABLE])
