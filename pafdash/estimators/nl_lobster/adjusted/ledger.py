"""Each harvester's logbook beside their sales slips. Where both exist, each shows what the other lacks."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pafdash.estimators.contract import Rows
from pafdash.estimators.nl_lobster.regional import Frame, week_of
from pafdash.estimators.rule_of_five import FEWEST

SEASON = ["year", "lfa", "harvester"]
NOTABLE = 0.1
_LONGEST_PAUSE_DAYS = 7  # a longer one may be a gap in the logbook
_AGREEING = 1.3  # times the usual kg for each lobster, either way
_LIGHTEST_KG = 0.4  # a lobster of the legal size weighs about 0.46 kg
_SLIP_WEIGHT_CV = 0.02
_SEA_WEIGHT_CV = 0.05


@dataclass(frozen=True)
class Match:
    """What one year shows, among the harvesters who have both slips and counts of lobster."""

    slip_kg: float  # sold for each lobster logged, on an ordinary slip
    lobster_kg: float  # the same, unless lobster measured at sea show it to be wrong
    on_slips: float  # the share of the logged catch that was sold
    in_logbooks: float  # the share of the catch that was logged
    unclear: bool  # missing slips cannot be told from light lobster
    catch_kg: Frame  # for each of these harvesters, by `SEASON`
    weight_cv: float
    on_slips_cv: float
    in_logbooks_cv: float


@dataclass(frozen=True)
class Ledger:
    """One region's records. `days` has a row for each harvester's day with a trip or a slip, in order."""

    days: Frame  # `SEASON`, `day`, `logged`, `kept` (lobster) and `sold_kg`; `season` numbers the first
    at_sea_kg: Mapping[float, float]  # by year, the mean weight of the legal lobster that were measured

    @classmethod
    def of(cls, trips: Rows, sales: Rows, at_sea_kg: Mapping[float, float]) -> "Ledger":
        import pandas as pd

        logged = trips.frame()
        logged["kept"] = trips["cpue"] * trips["traps"] if "cpue" in trips and "traps" in trips else np.nan
        logged["kept"] = logged["kept"].fillna(logged.groupby(SEASON)["kept"].transform("mean"))
        # A harvester in two programmes writes the same day's catch in both logbooks.
        kept = logged.groupby([*SEASON, "day", "source"])["kept"].sum().groupby([*SEASON, "day"]).max()
        sold_kg = sales.frame().groupby([*SEASON, "day"])["weight_kg"].sum()
        days = pd.concat({"kept": kept, "sold_kg": sold_kg}, axis=1).sort_index().reset_index()
        days["logged"] = days["kept"].notna()
        days["season"] = days.groupby(SEASON).ngroup()
        return cls(days.fillna({"kept": 0, "sold_kg": 0}), at_sea_kg)

    @cached_property
    def slips(self) -> Frame:
        """The days with a sale. Each has the `held_days` since the seller's last, and the lobster `kept` in them."""
        days = self.days
        sold = days["sold_kg"] > 0
        earlier_slips = sold.groupby(days["season"]).cumsum() - sold
        since_last = days.groupby(["season", earlier_slips])["kept"].transform("sum")
        entries = days["day"].where(days["logged"]).groupby(days["season"])
        in_gap = ~(entries.bfill() - entries.ffill() <= _LONGEST_PAUSE_DAYS)
        slips = days.assign(kept=since_last, in_gap=in_gap)[sold]
        return slips.assign(held_days=slips.groupby("season")["day"].diff())

    @cached_property
    def seasons(self) -> Frame:
        """Each harvester's totals, by `SEASON`."""
        return self.days.groupby(SEASON)[["kept", "logged", "sold_kg"]].sum()

    @cached_property
    def matches(self) -> dict[float, Match]:
        """For each year in which at least five harvesters' slips can be set against their counts."""
        both = self.seasons[(self.seasons["kept"] > 0) & (self.seasons["sold_kg"] > 0)]
        return {
            year: _match(both.loc[[year]], slips, self.at_sea_kg.get(year, np.nan))
            for year, slips in self.slips.groupby("year")
            if _comparable(slips)["harvester"].nunique() >= FEWEST
        }

    @cached_property
    def weekly_kg(self) -> Frame:
        """By year, kg sold for each lobster logged, in the calendar weeks when a harvester did both."""
        weeks = self.days.groupby(["year", "season", week_of(self.days["day"])])[["kept", "sold_kg"]].sum()
        years = weeks[(weeks > 0).all(axis=1)].groupby("year").sum()
        return years["sold_kg"] / years["kept"]


def _comparable(slips: Frame) -> Frame:
    return slips[(slips["kept"] > 0) & ~slips["in_gap"]]


def _match(seasons: Frame, slips: Frame, at_sea_kg: float) -> Match:
    """Two incomplete lists of one catch, as in mark and recapture: what is on both shows how complete each is."""
    slip_kg, unclear = _usual_weight(_comparable(slips))
    measured = bool(np.isfinite(at_sea_kg) and (unclear or slip_kg < (1 - NOTABLE) * at_sea_kg))
    lobster_kg = at_sea_kg if measured else slip_kg
    logged_kg = seasons["kept"] * lobster_kg

    # A slip in a logbook's gap also holds lobster that were never logged.
    explained_kg = np.minimum(slips["sold_kg"], slips["kept"] * slip_kg).where(slips["in_gap"], slips["sold_kg"])
    on_both_kg = slips.assign(kg=explained_kg).groupby(SEASON)["kg"].sum().reindex(seasons.index)
    sold_share = on_both_kg.sum() / logged_kg.sum()  # over one, where logbooks skip odd days
    on_slips = min(sold_share, 1)
    catch_kg = logged_kg * max(sold_share, 1) + (seasons["sold_kg"] - on_both_kg) / on_slips
    return Match(
        slip_kg=slip_kg,
        lobster_kg=lobster_kg,
        on_slips=on_slips,
        in_logbooks=logged_kg.sum() / catch_kg.sum(),
        unclear=unclear and not measured,
        catch_kg=catch_kg,
        weight_cv=_SEA_WEIGHT_CV if measured else _SLIP_WEIGHT_CV,
        on_slips_cv=_ratio_cv(on_both_kg, logged_kg),
        in_logbooks_cv=_ratio_cv(logged_kg, catch_kg),
    )


def _usual_weight(slips: Frame) -> tuple[float, bool]:
    """Kg for each lobster, and whether that is in doubt. A slip that follows a lost one looks far too light."""
    each_kg = slips["sold_kg"] / slips["kept"]
    middle_kg = each_kg.quantile(interpolation="higher")
    ordinary = each_kg.between(middle_kg / _AGREEING, middle_kg * _AGREEING)
    usual_kg = slips["sold_kg"][ordinary].sum() / slips["kept"][ordinary].sum()
    overall_kg = slips["sold_kg"].sum() / slips["kept"].sum()
    scattered = ordinary.mean() < 0.5 and abs(overall_kg / usual_kg - 1) > NOTABLE
    return float(usual_kg), bool(scattered or usual_kg < _LIGHTEST_KG)


def _ratio_cv(top: Frame, bottom: Frame) -> float:
    """Of a ratio of two sums over harvesters."""
    residuals = top / top.sum() - bottom / bottom.sum()
    return float(np.sqrt(len(top) * residuals.var()))
