"""Rules in formulas give the advice that was really given."""

import pytest

import pafdash
from pafdash.advice.catalogue import load_catalogue
from pafdash.packs.manifest import is_formulas
from tests.rules.formula_stocks import advice_with, built_in, formulas_stock, make_stock, rule
from tests.support import CRAB, reference_file, replay_steps, rows_of


def test_every_built_in_rule_gives_its_published_figures():
    checked = set()
    for stock in load_catalogue().stocks.values():
        for rule_id, entry in stock.manifest.rules.items():
            for year, tac_t in entry.get("published", {}).items() if is_formulas(entry) else ():
                advice = pafdash.advise(stock.id, rule=rule_id, year=int(year))
                allowed_t = 1 if stock.id == CRAB else 0.5  # its assessors round the rate first
                assert advice["tac_t"] == pytest.approx(tac_t, abs=allowed_t), (stock.id, year)
                assert replay_steps(advice["steps"]) == advice["tac_t"]
                assert advice["values"].keys() >= entry["steps"].keys()
                checked.add((stock.id, tac_t))
    assert checked >= {(formulas_stock().id, tac_t) for tac_t in (4807, 4744, 4927, 5149)}


@pytest.mark.reference
def test_the_crab_rule_in_practice():
    rows = rows_of(reference_file("../published/sgsl-crab/rule_in_practice.csv"))[-4:]
    for row in rows:
        advice = advice_with(built_in(CRAB), rule="in-practice", year=row["survey_year"])
        assert advice["tac_t"] == pytest.approx(float(row["rule_tac_t"]), abs=1)
        assert 100 * advice["removal_rate"] == pytest.approx(float(row["rule_exploitation_rate_pct"]), abs=0.01)


def column(file, name, shift=0):
    return {int(row["year"]) + shift: row[name] for row in rows_of(reference_file(f"rules/{file}")) if row[name]}


def plaice_steps(unlimited, **steps):
    """The stability clause holds only while the index is over its trigger."""
    limited = "ifelse(b < 1, unlimited, limit_change(unlimited, previous_tac, 0.3, 0.2))"
    return {**steps, "unlimited": unlimited, "tac": limited}


@pytest.fixture(scope="module")
def plaice_2022(tmp_path_factory):
    series = {
        "index": column("plaice_2022.csv", "index_kg_per_h"),
        "catch": column("plaice_2022.csv", "catch_t"),
        "length": column("plaice_mean_length.csv", "mean_length_mm"),
        "tac": column("plaice_2022.csv", "advice_t", shift=-1),  # the last advice is for the year after the index
    }
    return make_stock(tmp_path_factory.mktemp("packs"), series)


@pytest.mark.reference
@pytest.mark.parametrize(
    ("formula", "unlimited_t"),
    [
        ("previous_tac * r * (length / 344.25) * b * 0.95", 1133.5),
        ("previous_tac * r * b * 0.5", 643.4),
        ("index * (at(catch / index, 2016) + at(catch / index, 2019)) / 2 * b * 0.5", 1137.6),
    ],
    ids=["rfb", "rb", "chr"],
)
def test_plaice_in_2022(plaice_2022, formula, unlimited_t):
    steps = plaice_steps(
        formula, r="mean(index, 2) / mean(lag(index, 2), 3)", b="min(1, index / (1.4 * at(index, 2007)))"
    )
    advice = advice_with(plaice_2022, rule(**steps))
    assert advice["values"]["r"] == pytest.approx(0.738718, abs=5e-7)
    assert advice["values"]["unlimited"] == pytest.approx(unlimited_t, abs=0.05)
    assert advice["tac_t"] == pytest.approx(1219.4, abs=0.05)
    assert advice["removal_rate"] is None


@pytest.mark.reference
def test_plaice_in_2024(tmp_path):
    series = {name: column("plaice_2024.csv", f"{name}_t") for name in ("catch", "landings", "discards")}
    series = {"index": column("plaice_2024.csv", "index"), "tac": column("plaice_2024.csv", "advice_t", -1), **series}
    steps = plaice_steps(
        "level * harvest * b / (1 - discarded / 2)",
        level="mean(index, 2)",
        harvest="0.66 * mean_of_years((landings + discards / 2) / index, 2003, 2023)",
        b="min(1, level / (3.7 * at(index, 2007)))",
        discarded="mean_of_years(discards / catch, 2012, 2023)",
    )
    advice = advice_with(make_stock(tmp_path, series), rule(**steps))
    assert advice["values"]["b"] == pytest.approx(0.690709, abs=5e-7)
    assert advice["tac_t"] == pytest.approx(795.623, abs=5e-4)
