"""Yearly tables that once gave wrong advice or a refusal. Right values come from plain NumPy."""

import io
import json
import math
from datetime import date

import openpyxl
import pandas as pd
import pytest

import pafdash
from pafdash import InputError
from pafdash.advice.catalogue import load_catalogue
from pafdash.editing.matching import changes_from, matches_of, read_yearly
from pafdash.editing.new_stock import from_table
from pafdash.tables.problems import Options, Question
from tests.support import CRAB, FIXTURES

FAULTS = FIXTURES / "faults"
POINTS = {"lrp": "2000", "usr": "4000", "removal_reference": "20%"}
SHEET_POINTS = {"lrp": "20000", "usr": "40000"}
STOCK = pd.DataFrame({"Year": range(2018, 2025), "SSB (t)": [6100, 5700, 5200, 4600, 4100, 3500, 2800]})
SSB = STOCK["SSB (t)"]
Z_95, Z_90, Z_80 = 1.959964, 1.644854, 1.281552


def content_of(table):
    if isinstance(table, pd.DataFrame):
        return table.to_csv(index=False).encode()
    if isinstance(table, openpyxl.Workbook):
        table.save(content := io.BytesIO())
        return content.getvalue()
    return table.encode() if "\n" in table else next(FAULTS.glob(f"{table}.*")).read_bytes()


def opened(table, **settings):
    return from_table("mine", "table", content_of(table), POINTS | settings).opened()


def series(table, name="biomass", **settings):
    return opened(table, **settings).default_unit.series[name]


def asked(table, **settings):
    with pytest.raises(Question) as question:
        opened(table, **settings)
    return question.value.option, list(question.value.choices)


def book(*rows):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    return workbook


@pytest.fixture
def made(run, tmp_path):
    """The command's JSON, with its notes as one text, and the stock's lights."""

    def made(table, **settings):
        (file := tmp_path / "table").write_bytes(content_of(table))
        words = [word for name, value in (POINTS | settings).items() if value for word in ("--set", f"{name}={value}")]
        status, printed, error = run("new-stock mine --json --from", file, "--data-dir", tmp_path / "data", *words)
        assert not status, error
        found = json.loads(printed)
        lights = pafdash.lights("mine", data_dir=tmp_path / "data")
        return found["advice"] | {"notes": " ".join(found["notes"]), "lights": lights, "text": printed}

    return made


@pytest.mark.parametrize(
    ("name", "settings", "note"),
    [
        ("year-heading", {}, ""),
        ("season-year", {"season_year": "first"}, ""),
        ("footnote", {}, "2024*"),
        ("stray-cells", {}, "under a blank heading were left out, on these lines: 5"),
        ("missing-code", {}, "−999 was taken to mean no value"),
    ],
)
def test_an_ordinary_file_gives_its_advice(made, name, settings, note):
    advice = made(name, **settings)
    assert (advice["year"], advice["zone"], advice["tac_t"]) == (2024, "cautious", pytest.approx(224))
    assert note in advice["notes"]


@pytest.mark.parametrize("heading", ["Année_Year", "year année", "YEAR/ANNÉE", "Fishing season", "Assessment year"])
def test_the_years_heading_as_people_write_it(heading):
    assert series(STOCK.rename(columns={"Year": heading})).values[2024] == 2800


def test_a_column_of_years_under_another_name_is_asked_about():
    assert asked(timed := STOCK.rename(columns={"Year": "time"})) == ("year_column", ["time"])
    assert series(timed, year_column="time").values[2024] == 2800


@pytest.mark.parametrize("table", ["season-year", "Series,2023/24,2024/25*\nSSB (t),3500,2800\n"])
def test_a_season_is_named_by_the_year_that_the_user_says(table):
    assert asked(table) == ("season_year", ["first", "last"])
    assert series(table, season_year="last").values[2025] == series(table, season_year="first").values[2024] == 2800


@pytest.mark.parametrize("last", ["2024p,2800", "2024 (prov.),2800", "2024¹,2800", "2024,2800*", "2024,2 800 †"])
def test_footnote_marks(last):
    assert series(f"Year,SSB (t)\n2022,4100\n2023,3500\n{last}\n* Preliminary\n").values[2024] == 2800


def test_a_shifted_row_is_not_taken_for_a_stray_cell():
    with pytest.raises(InputError, match="Line 3 does not have one cell"):
        opened("Year,SSB (t),Catch (t),,\n2022,4100,640,,\n2023,3,500,560,,\n2024,2800,410,,\n")


@pytest.mark.parametrize("factor", [1000, 10, 0.001, 0])
@pytest.mark.parametrize("year", [2018, 2021, 2024])
def test_a_year_in_another_unit_is_asked_about(factor, year):
    slipped = STOCK.assign(**{"SSB (t)": SSB.where(STOCK.Year != year, SSB * factor)})
    assert asked(slipped) == asked("unit-slip") == ("confirm", ["yes"])
    assert series(slipped, confirm="yes").values[year] == pytest.approx(SSB[year - 2018] * factor)


def test_a_run_of_years_or_a_catch_in_another_unit_is_asked_about():
    assert asked(STOCK.assign(**{"SSB (t)": SSB.where(STOCK.Year < 2022, SSB * 1000)}))[0] == "confirm"
    assert asked(STOCK.assign(**{"Catch (t)": [980, 940, 860, 790, 640, 560, 410_000]}))[0] == "confirm"
    assert opened(STOCK.assign(**{"Catch (t)": [980, 940, 860, 790, 640, 2, 0]}, **{"SSB (t)": [*SSB[:-1], 900]}))


@pytest.mark.parametrize(
    ("heading", "settings"),
    [
        ("Mean biomass per haul (kg)", {}),
        ("Biomasse moyenne par trait (kg)", {}),
        ("biomass_kg_per_tow", {}),
        ("Biomass/set (lb)", {}),
        ("Biomass density (kg)", {}),
        ("Biomass per 1000 hooks", {"unit": "kg"}),
        ("Biomass (lb)", {"unit": "lb/tow"}),
    ],
)
def test_a_catch_rate_gives_no_tonnage(made, heading, settings):
    table = content_of("rate-as-tonnage").decode().replace("Mean biomass per haul (kg)", heading)
    advice = made(table, lrp="20", usr="40", **settings)
    assert (advice["zone"], advice["removal_rate"], advice["tac_t"]) == ("cautious", pytest.approx(0.08), None)


def test_a_stock_of_a_few_kilograms_is_asked_about():
    assert asked("Year,Survey index (kg)\n2023,35\n2024,28\n", lrp="20", usr="40")[0] == "confirm"


def test_a_code_is_no_value_or_is_asked_about(made):
    assert made("missing-code")["lights"]["indicators"]["catch"]["colour"] is None
    nines = content_of("missing-code").decode().replace("-999", "9999")
    assert asked(nines) == ("codes", ["missing", "values"])
    assert [series(nines, "catch", codes=answer).values.get(2024) for answer in ("missing", "values")] == [None, 9999]
    assert series(nines.replace("9999", "999"), "catch").values[2024] == 999
    assert series(STOCK.assign(nao=[0.5, -1, 1.2, -0.3, 0, 2, -99.9]), "nao").values == dict(
        zip(range(2018, 2024), [0.5, -1, 1.2, -0.3, 0, 2], strict=True)
    )


@pytest.mark.parametrize(
    ("name", "points", "critical", "most_t"),
    [
        ("error-dropped", {}, 0.13, 996),
        ("interval-level", {}, 0.06, 857),
        ("ices-download", {"lrp": "", "usr": ""}, 0.06, 857),
    ],
)
def test_an_error_or_a_level_travels_to_the_advice(made, name, points, critical, most_t):
    advice = made(name, **points)
    assert (advice["zone"], advice["tac_t"]) == ("cautious", pytest.approx(224))
    assert round(advice["values"]["probability.critical"], 2) == critical
    assert [round(advice["values"][f"tac_t_{end}"]) for end in ("lower", "upper")] == [0, most_t]


SIGMA = math.sqrt(math.log(1 + 0.3**2))


def limits(lower, upper, z):
    return {lower: SSB * math.exp(-z * SIGMA), upper: SSB * math.exp(z * SIGMA)}


@pytest.mark.parametrize(
    ("columns", "settings"),
    [
        ({"Catch (t)": SSB / 10, "CV (%)": 30}, {}),
        ({"Coefficient de variation": 30}, {}),
        ({"Survey CV": 0.3}, {}),
        ({"Biomass S.E.": SSB * 0.3}, {}),
        ({"SSB_se": SSB * 0.3}, {}),
        ({"Erreur-type (kt)": SSB * 0.0003}, {}),
        ({"sd_log": SIGMA}, {}),
        ({"St. dev.": SSB * 0.3}, {}),
        ({"2 SE": SSB * 0.6}, {}),
        ({"PSE": 30}, {}),
        (limits("Lower (1 SD)", "Upper (1 SD)", 1), {}),
        (limits("Q1", "Q3", 0.67449), {}),
        (limits("X5.", "X95.", Z_90), {}),
        ({"Variance": (SSB * 0.3) ** 2}, {}),
        (limits("p10", "p90", Z_80), {}),
        (limits("ssb_q0.05", "ssb_q0.95", Z_90), {}),
        (limits("2.5%", "97.5%", Z_95) | limits("25%", "75%", 0.6745), {}),
        (limits("IC 90 % inf.", "IC 90 % sup.", Z_90), {}),
        (limits("SSB lower80 (t)", "SSB upper80 (t)", Z_80), {}),
        (limits("5e centile", "95e centile", Z_90), {}),
        ({"Catch (t)": SSB / 10} | limits("Lower", "Upper", Z_90) | {"CI level": 0.9}, {}),
        (limits("Lower", "Upper", Z_80), {"limits": "80"}),
        ({"90% CI": [f"{low}–{high}" for low, high in zip(*limits("a", "b", Z_90).values(), strict=True)]}, {}),
    ],
    ids=lambda value: " ".join(value),
)
def test_every_way_of_stating_one_error_gives_one_interval(columns, settings):
    wide = STOCK.assign(**columns)
    long = wide.rename(columns={"SSB (t)": "Value"}).assign(Series="SSB", Unit="t")
    for table in (wide, *([] if "ssb" in " ".join(columns).lower() else [long])):
        stock = opened(table, **settings).default_unit
        expected = 2800 * math.exp(-Z_95 * SIGMA), 2800 * math.exp(Z_95 * SIGMA)
        assert stock.series["biomass"].observations[2024].limits == pytest.approx(expected, rel=1e-4)
        assert set(stock.series) <= {"biomass", "catch"}


def test_columns_that_only_describe_the_years_change_nothing(made):
    change = [1, -6.6, -8.8, -11.5, -10.9, -14.6, -20]
    described = STOCK.assign(Zone=["Healthy"] * 5 + ["Cautious"] * 2, Uncertainty=0.3, **{"Variation (%)": change})
    advice = made(described)
    assert advice["tac_t"] == pytest.approx(224) and series(described).observations[2024].interval is None
    assert advice["lights"]["indicators"]["variation"]["value"] == -20
    assert "“Uncertainty” is not plainly the error" in advice["notes"]


def test_a_level_in_a_title_is_followed():
    table = (
        "Table 3. SSB with 80% confidence limits\n" + content_of(STOCK.assign(**limits("Low", "High", Z_80))).decode()
    )
    assert series(table).observations[2024].limits[1] == pytest.approx(2800 * math.exp(Z_95 * SIGMA), rel=1e-5)


def test_percentiles_may_be_the_header(run):
    found = json.loads(run("read --json", FAULTS / "percentile-header.csv")[1])
    assert (found["columns"], found["row_count"]) == (["Year", "Zone", "Size", "5%", "50%", "95%"], 7)
    assert series("percentile-header", unit="t").observations[2024].limits[0] == pytest.approx(
        2800 - 840 * Z_95 / Z_90, rel=0.05
    )


def test_fishing_over_its_reference_is_red(made):
    light = made("pressure-green")["lights"]["indicators"]["f_fmsy"]
    assert (light["value"], light["colour"], light["direction_assumed"]) == (2.4, "red", False)
    falling = opened(STOCK.assign(**{"F/Fmsy": [4, 3.6, 3, 2.5, 2, 1.5, 1.2]})).default_unit.series["f_fmsy"]
    assert falling.reference_points.more_is_worse and falling.reference_points.points == pytest.approx((1, 1))


def test_an_assumed_direction_is_said_wherever_the_lights_are(made, run, tmp_path):
    worse = ["Mean F ages 4-7", "Mortalité des recrues", "Recruit mortality", "Seal abundance", "Bycatch (t)"]
    better = ["Temperature", "Catch per unit effort", "M length"]
    rising = dict.fromkeys([*worse, *better, "Lice", "Effort"], range(1, 8))
    found = made(STOCK.assign(**rising), column="SSB", more_is_worse="lice", more_is_better="effort")
    lights = list(found["lights"]["indicators"].values())[1:]
    assert [light["colour"] for light in lights] == ["red"] * 5 + ["green"] * 3 + ["red", "green"]
    assert [light["direction_assumed"] for light in lights] == [True] * 8 + [False] * 2
    said = "More is assumed to be better for: Temperature, Catch per unit effort, M length."
    assert said in found["notes"] and said in run("lights mine --data-dir", tmp_path / "data")[1]


def test_a_new_indicators_direction_is_assumed_or_chosen_on_the_data_page():
    crab = load_catalogue(None).stock(CRAB)
    table, yearly = read_yearly(b"year,Seals,Lice\n2024,5,6\n", Options(), crab.manifest)
    matches = matches_of(crab.manifest, yearly, {"column.0": "+", "column.1": "+worse"})
    added = changes_from(crab, None, table, matches).indicators.values()
    assert [(each.more_is_worse, each.direction_assumed) for each in added] == [(True, True), (True, False)]


@pytest.mark.parametrize(
    ("columns", "settings"),
    [
        (limits("V3", "V4", Z_95), {"column.lower": "v3", "column.upper": "V4"}),
        (limits("V5", "V95", Z_90), {"column.lower": "V5", "column.upper": "V95"}),
        (limits("Lower", "Upper", Z_95), {"column.lower": "Lower", "column.upper": "Upper"}),
        (limits("Floor", "Roof", Z_80), {"column.lower": "Floor", "column.upper": "Roof", "limits": "80"}),
        ({"Precision": 0.3}, {"column.cv": "precision"}),
        ({"Noise (kt)": SSB * 0.0003}, {"column.se": "Noise"}),
    ],
    ids=lambda value: " ".join(value),
)
def test_an_interval_is_matched_by_hand(columns, settings):
    found = series(STOCK.assign(Recruits=SSB * 2, **columns), **settings).observations[2024]
    assert found.limits == pytest.approx((2800 * math.exp(-Z_95 * SIGMA), 2800 * math.exp(Z_95 * SIGMA)), rel=1e-5)


def test_the_data_page_takes_an_error_by_hand_in_the_unit_that_the_user_corrects():
    crab = load_catalogue(None).stock(CRAB)
    table, yearly = read_yearly(b"year,Crab,Noise\n2026,40,12\n", Options(), crab.manifest)
    chosen = {"column.0": "biomass", "measure.0": "kt", "column.1": "=se"}
    (value,) = changes_from(crab, None, table, matches_of(crab.manifest, yearly, chosen)).values
    assert (value.value, value.upper) == pytest.approx((40_000, 40_000 * math.exp(Z_95 * SIGMA)), rel=1e-5)
    with pytest.raises(InputError, match="needs a column for"):
        changes_from(crab, None, table, matches_of(crab.manifest, yearly, {"column.1": "=se"}))


def test_a_column_that_is_matched_by_hand_takes_the_place_of_any_other():
    table = STOCK.assign(**{"Catch (t)": SSB / 20, "Taken (kg)": SSB * 100, "Exploitation": SSB / 1e5, "X": SSB / 1e4})
    stock = opened(table, **{"column.catch": "taken", "column.f": "X"})
    status, found = stock.manifest.status, stock.default_unit.series
    assert found[status.catch].values[2024] == 280
    assert found[status.removal].values[2024] == pytest.approx(100 * (1 - math.exp(-0.28)))
    assert opened(table, **{"column.catch": "none"}).manifest.status.catch is None
    for settings, words in [
        ({"column.catch": "Landed"}, "“Landed” is not one of"),
        ({"column.catch": "X", "column.f": "x"}, "chosen twice"),
        ({"column.lower": "X"}, "a lower and an upper"),
    ]:
        with pytest.raises(InputError, match=words):
            opened(table, **settings)


def test_another_frameworks_series_are_matched_by_hand():
    table = STOCK.rename(columns={"SSB (t)": "Spawners (kg)"}).assign(ssb=1, **{"Spawners (kg)": SSB * 1000})
    settings = {"framework": "traffic-light", "lrp": "2000", "usr": "4000", "column.ssb": "Spawners"}
    assert series(table, "ssb", **settings).values[2024] == 2800


def test_a_formula_that_was_never_calculated_is_refused():
    with pytest.raises(InputError, match=r"(?s)cell D7 has never been calculated.*recalculate"):
        opened("sheet-formula", **SHEET_POINTS)


def test_hidden_rows_are_asked_about():
    assert asked("sheet-hidden", **SHEET_POINTS) == ("hidden", ["skip", "keep"])
    assert [max(series("sheet-hidden", hidden=answer, **SHEET_POINTS).values) for answer in ("skip", "keep")] == [
        2023,
        2024,
    ]


def test_numbers_shown_in_thousands_are_asked_about():
    assert asked("sheet-scaled", **SHEET_POINTS) == ("scaled", ["shown", "stored"])
    assert series("sheet-scaled", scaled="shown", lrp="20", usr="40").values[2023] == 55_500
    assert series("sheet-scaled", scaled="stored", **SHEET_POINTS).values[2023] == 55_500_000


@pytest.mark.parametrize(
    "table",
    [
        "sheet-merged",
        "Year,SSB (kt),,,Catch (t)\n,Estimate,Lower,Upper,\n2022,59,54,64,5\n2023,60,55,65,6\n",
        "Tableau 1\n;Biomasse (kt);;\nAnnée;Inf.;Médiane;Sup.\n2022;54;59;64\n2023;55;60;65\n",
    ],
    ids=["merged", "saved as CSV", "French"],
)
def test_a_heading_over_several_columns_keeps_its_name_and_unit(table):
    found = series(table, lrp="20000 t", usr="40000 t").observations[2023]
    assert (found.value, *found.limits) == (60_000, 55_000, 65_000)


def test_a_name_merged_down_holds_for_each_of_its_rows():
    workbook = book(["Area", "Year", "SSB (t)"], ["N", 2023, 1], [None, 2024, 2], ["S", 2023, 3500], [None, 2024, 2800])
    for span in ("A2:A3", "A4:A5"):
        workbook.active.merge_cells(span)
    assert series(workbook, only="area:s").values == {2023: 3500, 2024: 2800}


def test_ices_own_download_gives_its_catch_and_f():
    stock = from_table("mine", "table", content_of("ices-download"), {}).opened()
    status, found = stock.manifest.status, stock.default_unit.series
    assert (found[status.catch].values[2024], found[status.catch].entry.measure.en) == (410, "t")
    assert found[status.removal].values[2024] == pytest.approx(100 * (1 - math.exp(-0.16)))
    assert status.removal_reference == pytest.approx(1 - math.exp(-0.2))


def test_each_stock_of_a_download_keeps_its_own_points_units_and_catch():
    mine = pd.read_csv(FAULTS / "ices-download.csv")
    other = mine.assign(FishStock="another", StockSizeUnits="kt", Blim=1, Catches=mine.Catches * 3)
    content = content_of(pd.concat([other, mine]))
    found = from_table("mine", "table", content, {"column": "StockSize | made.up"}).opened().default_unit.series
    assert found["biomass"].reference_points.points == (2000, 4000)
    assert (found["biomass"].values[2024], found["catch"].values[2024]) == (2800, 410)


@pytest.mark.parametrize("margin", [[], [""]])
def test_noaas_export_with_eight_header_rows(margin):
    header = {
        "Stock Name": ["", "Made-up cod", "Made-up cod"],
        "Stock ID": ["", 10001, 10001],
        "Assessment ID": ["", 12345, 12345],
        "Assessment Year": ["", 2025, 2025],
        "Assessment Month": ["", 7, 7],
        "Parameter": ["Year", "Abundance", "Catch"],
        "Description": ["", "Mature Biomass", "Landings"],
        "Unit": ["", "Metric Tons x 1,000", "lbs x 1000"],
    }
    rows = [*([label, *cells] for label, cells in header.items()), ["", 2023, 3.5, 900], ["", 2024, 2.8, 1000]]
    workbook = book(*(margin + row for row in rows))
    found = opened(workbook, lrp="2", usr="4").default_unit.series
    assert (found["biomass"].values, found["catch"].values[2024]) == (
        {2023: 3500, 2024: 2800},
        pytest.approx(453.59237),
    )


def test_dfos_name_for_the_tac_serves_a_new_stock_and_the_data_page():
    stock = opened(STOCK.assign(total_allowable_catch=500), catch_unit="t")
    assert stock.default_unit.series[stock.manifest.status.tac].values[2024] == 500
    crab = load_catalogue(None).stock(CRAB)
    table, yearly = read_yearly(
        b"year,total_allowable_catch,biomass,cv\n2026,15000,40000,0.3", Options(), crab.manifest
    )
    tac, biomass = changes_from(crab, None, table, matches_of(crab.manifest, yearly, {})).values
    assert (tac.series, biomass.upper) == (
        crab.manifest.status.tac,
        pytest.approx(40000 * math.exp(Z_95 * SIGMA), rel=1e-5),
    )


@pytest.mark.parametrize(
    ("heading", "names"), [("Area", ["North", "South"]), ("SFA", [13, 14]), ("Unit", ["4R", "4S"])]
)
def test_a_table_of_year_area_and_ssb(heading, names):
    table = pd.concat([STOCK.assign(**{heading: names[0], "SSB (t)": SSB * 2}), STOCK.assign(**{heading: names[1]})])
    for layout in (table, table[[heading, "Year", "SSB (t)"]], table.iloc[[0, 1, 2, 10, 11, 12, 13]]):
        option, choices = asked(layout)
        (answer,) = (choice for choice in choices if choice.endswith(str(names[1])))
        assert series(layout, **{option: answer}).values[2024] == 2800


def test_rows_flagged_invalid_are_asked_about():
    flagged = STOCK.assign(valid=[1, 1, 1, 1, 1, 1, 0])
    assert asked(flagged)[0] == "only" and max(series(flagged, only="valid:1").values) == 2023


@pytest.mark.parametrize("text", ["20", "20%", "20 %", "0.2", "0,2"])
def test_a_removal_reference_as_people_type_it_is_read_and_shown(made, text):
    advice = made(STOCK, removal_reference=text, lrp="2,000", usr="4 000")
    assert advice["tac_t"] == pytest.approx(224) and "The removal reference is 20%" in advice["notes"]


def test_what_could_be_read_two_ways_is_asked_about():
    assert asked(STOCK, removal_reference="1") == ("removal_reference", ["1%", "100%"])
    assert asked(STOCK, lrp="100,000") == ("lrp", ["100000", "100.0000"])


def test_a_new_stock_refuses_what_the_data_page_does():
    with pytest.raises(InputError, match=r"Line 8.*is in the future"):
        opened(STOCK.assign(Year=[*STOCK.Year[:-1], date.today().year + 2]))
    with pytest.raises(InputError, match=r"Line 8.*at least 0"):
        opened(STOCK.assign(**{"Catch (t)": [*SSB[:-1] / 10, -40]}))
