"""Raises the shrimp measured from each tow to the whole survey."""

from dataclasses import dataclass

import numpy as np

from pafdash.estimators.contract import Array, Column, Rows, TableSpec
from pafdash.estimators.fit import Field, Layer, Plot, ResultTable
from pafdash.estimators.survey.stratified import SurveyDesign
from pafdash.messages import Format, InputError, Message, excerpt

_SEXES = ("male", "transitional", "female")
_BIN_MM = 0.5

LENGTHS = TableSpec(
    "lengths",
    Message("Length samples, for numbers at length and the spawning stock"),
    (
        Column("tow", Message("The tow sampled"), "text"),
        Column("length_mm", Message("Carapace length"), positive=True, maximum=1000),
        Column("weight_g", Message("The weight of one animal"), positive=True),
        Column("sex", Message("male, transitional or female"), "text"),
        Column("count", Message("How many animals the row stands for"), positive=True, optional=True),
    ),
    optional=True,
    one_season=True,
)


@dataclass(frozen=True)
class Samples:
    female_share: Array  # of each tow's weight
    table: ResultTable
    plot: Plot
    warnings: tuple[Message, ...]


def raise_samples(lengths: Rows, tows: Rows, design: SurveyDesign, density_t_km2: Array) -> Samples:
    """Transitionals count as females. A tow with a catch but no sample takes its stratum's mix, weighted by catch."""
    sex = np.char.lower(lengths["sex"])
    lengths.refuse(~np.isin(sex, _SEXES), "lengths", "sex", Message("Choose from: {choices}.", choices=_SEXES))
    order = np.argsort(tows["tow"])
    tow_of = order[np.searchsorted(tows["tow"], lengths["tow"], sorter=order)]
    count = lengths["count"] if "count" in lengths else np.ones(len(lengths))
    female = sex != "male"
    weight_g = count * lengths["weight_g"]
    sample_g = np.bincount(tow_of, weight_g, len(tows))
    sampled = sample_g > 0
    covered = design.means(density_t_km2 * sampled)
    bare = (covered == 0) & (design.means(density_t_km2) > 0)
    if bare.any():
        name = excerpt(tows["stratum"][bare[design.stratum_of]][0])
        raise InputError(Message("Stratum {name} has catches but no length sample.", name=name))
    share = np.where(sampled, np.bincount(tow_of, weight_g * female, len(tows)) / sample_g, 0)
    usual = np.nan_to_num(design.means(density_t_km2 * share) / covered)
    uplift = np.nan_to_num(design.means(density_t_km2) / covered)[design.stratum_of]
    millions = count * (design.weights_km2 * density_t_km2 * uplift / sample_g)[tow_of]  # tonnes ÷ grams
    centres, bins = np.unique(np.round(lengths["length_mm"] / _BIN_MM) * _BIN_MM, return_inverse=True)
    everyone = np.bincount(bins, millions)
    females = np.bincount(bins, millions * female)
    length = Message("Length (mm)")
    number = Message("Millions")
    title = Message("Numbers at length")
    fields = (
        Field("length_mm", length, centres, Format(1)),
        Field("millions", number, everyone, Format(2)),
        Field("female_millions", Message("Females"), females, Format(2)),
    )
    unsampled = int((~sampled & (density_t_km2 > 0)).sum())
    borrowed = Message("Tows with a catch but no length sample take their stratum’s mix: {count}.", count=unsampled)
    return Samples(
        np.where(sampled, share, usual[design.stratum_of]),
        ResultTable("numbers_at_length", title, fields),
        Plot(
            "lengths",
            title,
            length,
            number,
            (Layer("bars", centres, everyone), Layer("line", centres, females, label=Message("Females"))),
        ),
        (borrowed,) if unsampled else (),
    )
