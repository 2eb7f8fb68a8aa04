"""Tables that could pass for something else: each gives its true figures, or is refused."""

import math

import pytest

from pafdash import InputError
from pafdash.advice.catalogue import load_catalogue
from pafdash.editing.matching import changes_from, matches_of, read_yearly
from pafdash.editing.new_stock import from_table
from pafdash.estimators.contract import Column, TableSpec
from pafdash.packs.rows import pack_rows
from pafdash.tables.data_tables import read_rows
from pafdash.tables.problems import Options, Question
from tests.support import CRAB, NL_CRAB, SHRIMP

POUND_KG = 0.45359237
POINTS = {"lrp": "40", "usr": "80", "removal_reference": "0.2"}


@pytest.fixture(scope="module")
def catalogue():
    return load_catalogue(None)


@pytest.fixture
def pasted(catalogue):
    def pasted(stock_id, text):
        stock = catalogue.stock(stock_id)
        table, yearly = read_yearly(text.encode(), Options(), stock.manifest)
        return changes_from(stock, stock.default_unit.id, table, matches_of(stock.manifest, yearly, {})).values

    return pasted


def column_of(text, name, *others):
    columns = (Column(name, ""), *(Column(other, "", "text") for other in others))
    return read_rows(text.encode(), TableSpec("table", "", columns))[name].tolist()


def opened(text, **settings):
    return from_table("mine", "table.csv", text.encode(), settings).opened()


@pytest.mark.parametrize(
    ("stock", "table", "expected"),
    [
        (CRAB, "year,Biomass x 1000 (t)\n2025,41.4", 41400),
        (CRAB, "year,Biomass ('000) t\n2025,41.4", 41400),
        (CRAB, "year,Biomass (10³ t)\n2025,41.4", 41400),
        (CRAB, "year,biomass_million_kg\n2025,41.4", 41400),
        (CRAB, "year,biomass,unit\n2025,41.4,kt", 41400),
        (CRAB, "year,biomass\n---,---\n2025,41400", 41400),
        (NL_CRAB, "year,CPUE (lb/trap)\n2025,20", 20 * POUND_KG),
        (NL_CRAB, "year,CPUE (lb)\n2025,20", 20 * POUND_KG),
        (NL_CRAB, "year;CPUE (kg par casier)\n2025;20", 20),
        (SHRIMP, "year,age2 (thousands)\n2015,90000", 90),
        (SHRIMP, "year,maximum_size (cm)\n2015,2.9", 29),
    ],
)
def test_a_stated_unit_is_followed(pasted, stock, table, expected):
    assert [each.value for each in pasted(stock, table)] == [pytest.approx(expected)]


@pytest.mark.parametrize(
    "table",
    [
        "year,biomass (kt),Lower,Upper\n2025,40,30,55",
        "Série;Année;Valeur;Limite inférieure;Limite supérieure;Mesure\nbiomass;2025;40000;30000;55000;t",
        "series,year,value (kt),lower,upper\nbiomass,2025,40,30,55",
        "year,biomass,biomass_lower,biomass_upper,units\n2025,40,30,55,kt",
    ],
)
def test_limits_stay_with_their_value_and_in_its_unit(pasted, table):
    assert [(each.lower, each.value, each.upper) for each in pasted(CRAB, table)] == [(30000, 40000, 55000)]


@pytest.mark.parametrize(
    ("stock", "table", "problem"),
    [
        (NL_CRAB, "division,year,cpue\n4R3Pn,2025,9", "“4R3Pn” is not one of"),
        (NL_CRAB, "division,year,cpue\n3K,2024,9\n,2025,8", "Line 3, column “division”: The cell is empty"),
        *(
            (CRAB, f"year,biomass{unit}\n2025,0.04", "cannot be turned into t")
            for unit in (" (Mt)", " Mt", "_Mt", " in Mt", " (1000 Mt)")
        ),
        (CRAB, "year,biomass\n,Mt\n2025,0.04", "cannot be turned into t"),
        (CRAB, "year,biomass\n2023,41000\n2024,40000\n2025,0.04 Mt", "“0.04 Mt” is not a number"),
        (CRAB, "year,biomass,unit\n2025,0.04,Mt", "cannot be turned into t"),
        (CRAB, "year,biomass,unit\n2024,40000,t\n2025,0.04,Mt", "Line 3, column “unit”"),
        (NL_CRAB, "year,cpue (kg/hour)\n2025,9", "cannot be turned into kg/trap"),
        (NL_CRAB, "year,cpue,vessels\n2025,9,<5", "“<5” is not a number"),
        (CRAB, "year,biomass,unit\n2024,40000,t\n2025,41,kt", "Line 3, column “unit”"),
    ],
)
def test_what_cannot_be_placed_is_refused(pasted, stock, table, problem):
    with pytest.raises(InputError, match=problem):
        pasted(stock, table)


@pytest.mark.parametrize(
    "table",
    [
        "series,year,value,harvesters\ncpue,2024,9,5\ncpue,2025,8,4",
        "année;cpue;Nombre de pêcheurs\n2024;9;5\n2025;8;4",
        "Series,2023,2024,2025\ncpue,,9,8\nvessels,9,5,4",
    ],
)
def test_the_rule_of_five_holds_in_any_layout(pasted, table):
    assert [each.year for each in pasted(NL_CRAB, table)] == [2024]


@pytest.mark.parametrize(
    ("table", "name", "expected"),
    [
        ('catch\n1.450\n"2,5"', "catch", [1.45, 2.5]),
        ("n;catch\n1;1.450\n2;2,5\n3;2.5", "catch", [1.45, 2.5, 2.5]),
        ("n,catch\n0,5\n" + "\n".join(f"1,7.{n}00" for n in range(10)), "catch", [5, *(7 + n / 10 for n in range(10))]),
        ("catch,catch (%),Prises\n1,2,3", "catch", [1]),
        ("note;catch\nA;1.450\n13.0;2,5", "catch", [1.45, 2.5]),
        ("note,catch,2014\na,1,2", "catch", [1]),
        ("note,cpue (lb/trap)\na,10", "cpue", [10 * POUND_KG]),
        ("note,landings (kg)\na,2500", "landings", [2.5]),
        ("note,traps (thousands)\na,2.5", "traps", [2500]),
        ("date,n\n43924,1", "day", [94]),
    ],
)
def test_an_estimators_column(table, name, expected):
    assert column_of(table, name, *(["note"] if table.startswith("note") else [])) == pytest.approx(expected)


def test_one_slip_does_not_turn_thousands_into_decimals():
    with pytest.raises(Question):
        column_of("n;catch\n1;14,558\n2;12,450\n3;11,900\n4;14,55", "catch")


def test_a_name_is_one_name_however_its_accents_are_stored():
    rows = read_rows("vessel,n\nÉtoile,1\nE\u0301toile,2".encode(), TableSpec("", "", (Column("vessel", "", "text"),)))
    assert set(rows["vessel"]) == {"Étoile"}


def test_a_packs_ids_are_not_units_and_its_row_labels_are_passed_over(catalogue):
    manifest = catalogue.stock(CRAB).manifest
    entry = manifest.series["biomass"]
    (row,) = pack_rows(b",year,quota_lb\nfirst,2020,7", manifest.model_copy(update={"series": {"quota_lb": entry}}))
    assert row.numbers == {"year": 2020, "quota_lb": 7} and "name" not in row.cells


@pytest.mark.parametrize(("heading", "measure"), [("CPUE (kg)", "kg/effort"), ("Biomass per tow (kg)", "kg/tow")])
def test_a_catch_rate_is_not_a_tonnage(heading, measure):
    series = opened(f"year,{heading}\n2020,60", **POINTS).default_unit.series["biomass"]
    assert (series.entry.measure.en, series.values) == (measure, {2020: 60})


def test_a_heading_in_thousands_is_not_in_tonnes():
    table = "year,biomass (000s)\n2020,60"
    assert opened(table, unit="kt", **POINTS).default_unit.series["biomass"].values == {2020: 60000}
    with pytest.raises(InputError, match="says that it is in 000s"):
        opened(table, unit="t", **POINTS)


def test_ices_fmsy_is_only_an_f_where_the_table_says_so():
    def stock(kind, **settings):
        header = "Year,SSB,Blim,MSYBtrigger,FMSY,stockSizeUnits,fishingPressureDescription"
        return opened(f"{header}\n2020,60,40,80,0.3,tonnes,{kind}", **settings).manifest

    assert stock("F").status.removal_reference == pytest.approx(1 - math.exp(-0.3))
    assert "not ICES’s advice" in stock("F").caveats[0].en
    assert stock("Harvest rate", pressure="rate").status.removal_reference == 0.3
    for kind, problem in (("Harvest rate", "pressure=rate"), ("F/Fmsy", "is a ratio")):
        with pytest.raises(InputError, match=problem):
            stock(kind)


def test_reference_points_may_be_percentages_of_a_series_that_is():
    stock = opened("year,index\n2020,50%", **POINTS | {"lrp": "20%", "usr": "40%"})
    assert stock.default_unit.series["biomass"].reference_points.points == (0.2, 0.4)


@pytest.mark.parametrize("value", ["3e-7", "5e12"])
def test_a_series_too_small_or_large_to_show_says_so(value):
    with pytest.raises(InputError, match="Give it in another unit"):
        opened(f"year,index\n2020,{value}", unit="index", bmsy_years="2020-2020", removal_reference="0.2")
