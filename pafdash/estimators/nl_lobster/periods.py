"""At-sea samples, placed within their season's logged catch and pooled into five-day periods."""

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Array, Rows
from pafdash.estimators.nl_lobster import regional
from pafdash.estimators.nl_lobster.tables import LARGEST_RECRUIT_MM, LEGAL_MM, SEXES

SMALLEST_REFERENCE_MM = 80
_PERIOD_DAYS = 5
_TRIMMED = 0.05
_FEWEST_TRIPS = 20  # for an LFA's own logbooks to show the pace of its season


def compared(samples: Rows) -> Rows:
    """Recruits, and the lobster just under the legal size."""
    length_mm = regional.whole_mm(samples)
    wanted = np.isin(samples["category"], list(SEXES)) & (regional.counts(samples) > 0)
    return samples.take(wanted & (length_mm >= SMALLEST_REFERENCE_MM) & (length_mm <= LARGEST_RECRUIT_MM))


def sampled_periods(samples: Rows, trips: Rows, landings: Rows | None = None) -> Rows:
    """One region's five-day periods: recruits as a share of the lobster compared, and the share caught by then."""
    samples = compared(samples)
    caught = region_progress(samples, trips, trips["cpue"] * trips["traps"])
    found = _pooled(samples, {"year": samples["year"]}, caught=caught)
    totals_t = dict(zip(landings["year"], landings["landings"], strict=True)) if landings else {}
    landings_t = [totals_t.get(year, np.nan) for year in found["year"]]
    found = Rows.of(**found.columns, landings=landings_t, shown=periods_shown(samples, found))
    return found.take((found["landings"] > 0) | (landings is None))


def area_periods(samples: Rows, trips: Rows) -> Rows:
    """The same for each `lfa` and `trap`, of `compared` samples. `caught` is the LFA's, beside `region_caught`."""
    kept = trips["cpue"] * trips["traps"]
    return _pooled(
        samples,
        _labels(samples),
        caught=area_progress(samples, trips, kept),
        region_caught=region_progress(samples, trips, kept),
    )


def periods_shown(samples: Rows, periods: Rows) -> NDArray[np.bool_]:
    """For each distinct year and period, in order, whether the Rule of Five lets the samples behind it be drawn."""
    keys = {name: periods[name] for name in ("year", "period", "lfa", "trap") if name in periods}
    cells = Rows.of(**_labels(samples), period=_period_of(samples)).frame()
    used = cells.merge(Rows.of(**keys, used=np.ones(len(periods))).frame(), how="left")["used"].notna().to_numpy()
    return regional.groups_shown(samples.take(used), cells[used].groupby(["year", "period"]))


def _labels(samples: Rows) -> dict[str, Array]:
    blank = np.full(len(samples), "")
    return {name: samples.columns.get(name, blank) for name in ("year", "lfa", "trap")}


def _period_of(samples: Rows) -> Array:
    return np.asarray((samples["day"] - 1) // _PERIOD_DAYS)


def region_progress(samples: Rows, trips: Rows, amounts: Array) -> Array:
    """For each sample, the share of its year's `amounts`, one for each trip, that came before noon on its day."""
    shares = np.full(len(samples), np.nan)
    for year in np.intersect1d(samples["year"], trips["year"]):
        own = samples["year"] == year
        logged = trips["year"] == year
        shares[own] = _by_noon(trips["day"][logged], amounts[logged])[samples["day"][own].astype(int)]
    return shares


def area_progress(samples: Rows, trips: Rows, amounts: Array) -> Array:
    """The same within the sample's LFA, wherever both tables name it and it has trips enough."""
    shares = region_progress(samples, trips, amounts)
    if "lfa" not in samples or "lfa" not in trips:
        return shares
    sampled = Rows.of(year=samples["year"], lfa=samples["lfa"]).frame().groupby(["year", "lfa"]).indices
    for key, logged in Rows.of(year=trips["year"], lfa=trips["lfa"]).frame().groupby(["year", "lfa"]).indices.items():
        if key[1] and key in sampled and len(logged) >= _FEWEST_TRIPS:
            days = samples["day"][sampled[key]].astype(int)
            shares[sampled[key]] = _by_noon(trips["day"][logged], amounts[logged])[days]
    return shares


def _by_noon(days: Array, amounts: Array) -> Array:
    """For each day of the year. It is unknown if the amounts add up to nothing."""
    daily = np.bincount(days.astype(int), amounts, minlength=367)
    return np.asarray((np.cumsum(daily) - daily / 2) / daily.sum())


def _pooled(samples: Rows, keys: dict[str, Array], **shares: Array) -> Rows:
    """Each period's `ratio` of legal lobster, and its mean `shares`. The season's two ends are left out."""
    counts = regional.counts(samples)
    lobster = Rows.of(
        **keys,
        period=_period_of(samples),
        measured=counts,
        ratio=counts * (regional.whole_mm(samples) >= LEGAL_MM),
        **{name: counts * values for name, values in shares.items()},
    ).frame()
    sums = lobster.groupby([*keys, "period"], as_index=False).sum(min_count=1)
    found = Rows.of(
        **{name: sums[name].tolist() for name in (*keys, "period", "measured")},
        **{name: sums[name] / sums["measured"] for name in ("ratio", *shares)},
    )
    return found.take((found["caught"] >= _TRIMMED) & (found["caught"] <= 1 - _TRIMMED))
