"""What the legal lobster that were measured at sea weigh."""

import numpy as np

from pafdash.estimators.contract import Array, Rows
from pafdash.estimators.nl_lobster import regional
from pafdash.estimators.nl_lobster.tables import LARGEST_RECRUIT_MM, LEGAL_MM, SEXES, SPAN_NEEDED
from pafdash.messages import InputError, Message

FEWEST_MEASURED = 100


def check_span(curve: Rows, table: str) -> None:
    """That the table of weight at length covers the recruits."""
    if curve["length_mm"].min() > LEGAL_MM or curve["length_mm"].max() < LARGEST_RECRUIT_MM:
        raise InputError(Message("{name}: {problem}", name=table, problem=SPAN_NEEDED))


def legal(samples: Rows) -> Rows:
    """The lobster that may be kept."""
    kept = np.isin(samples["category"], list(SEXES)) & (regional.whole_mm(samples) >= LEGAL_MM)
    return samples.take(kept & (regional.counts(samples) > 0))


def total_g(samples: Rows, curve: Rows) -> Array:
    """The weight of all the lobster in each row."""
    length_mm = regional.whole_mm(samples)
    last_mm = curve["length_mm"].max()
    male_g, female_g = (np.interp(length_mm, curve["length_mm"], curve[name]) for name in ("male_g", "female_g"))
    beyond = np.maximum(length_mm / last_mm, 1) ** 3  # past the curve's end, weight goes as the cube of length
    return np.asarray(regional.counts(samples) * np.where(samples["category"] == "male", male_g, female_g) * beyond)


def mean_kg(samples: Rows, curve: Rows) -> dict[float, float]:
    """Of a legal lobster, in each year with enough measured."""
    samples = legal(samples)
    lobster = Rows.of(year=samples["year"], number=regional.counts(samples), grams=total_g(samples, curve))
    years = lobster.frame().groupby("year").sum()
    return dict((years["grams"] / years["number"] / 1000)[years["number"] >= FEWEST_MEASURED].items())
