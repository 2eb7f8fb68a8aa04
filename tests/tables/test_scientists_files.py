"""Five made-up files for each kind of misreading, each saved in several ways. Right values come from plain NumPy."""

import csv
import io
from functools import partial

import numpy as np
import openpyxl
import pytest

import pafdash
from pafdash import InputError
from pafdash.assessment.request import open_request
from pafdash.editing.checks import far_value
from pafdash.editing.new_stock import from_table
from pafdash.messages import ENGLISH
from pafdash.tables.problems import Question

YEARS = list(range(2018, 2025))
SSB = np.array([9100, 8400, 7700, 6900, 6000, 5200, 4500])
LOW = SSB * 4 // 5
HIGH = SSB * 5 // 4
CATCH = np.array([1500, 1420, 1310, 1150, 980, 760, 610])
F = np.array([0.2, 0.21, 0.22, 0.2, 0.19, 0.18, 0.17])
POINTS = {"lrp": "3000 t", "usr": "6000 t", "removal_reference": "20%"}
LOGNORMAL_FOR_CV_20 = 4500 * np.exp(np.array([0, -1.959964, 1.959964]) * np.sqrt(np.log(1.04)))

TOW_COLUMNS = "stratum|catch_kg|distance_nm|wing_spread_m"
STRATA = ["North"] * 4 + ["South"] * 4
KG = [212, 187, 251, 164, 96, 131, 78, 115]
NM = [1.1, 1.3, 1.2, 1.0, 1.25, 1.15, 1.05, 1.2]
METRES = [round(1852 * miles, 1) for miles in NM]
DENSITY = np.array(KG) / (np.array(METRES) * 17 / 1e6)
SWEPT_T = (850 * DENSITY[:4].mean() + 1420 * DENSITY[4:].mean()) / 1000

WEEKS = list(range(1, 9))
LANDED = [1190, 1130, 842, 851, 640, 622, 455, 431]
EFFORT = [100, 110, 95, 112, 98, 108, 92, 101]
SLOPE, INTERCEPT = np.polyfit(np.cumsum(LANDED) - LANDED, np.divide(LANDED, EFFORT), 1)
LESLIE = -INTERCEPT / SLOPE
POUND_KG = 0.45359237

near = partial(pytest.approx, rel=1e-5)


def table(headings, *columns):
    """A column that is one value has it on every row."""
    length = max(len(column) for column in columns if np.ndim(column))
    filled = [list(column) if np.ndim(column) else [column] * length for column in columns]
    return [headings.split("|"), *map(list, zip(*filled, strict=True))]


def as_text(rows, separator, encoding, case, decimal="."):
    text = io.StringIO()
    cells = [[case(cell) if isinstance(cell, str) else str(cell).replace(".", decimal) for cell in row] for row in rows]
    csv.writer(text, delimiter=separator).writerows(cells)
    return text.getvalue().encode(encoding)


def as_workbook(rows, hidden=()):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    for line in hidden:
        workbook.active.row_dimensions[line].hidden = True
    workbook.save(content := io.BytesIO())
    return content.getvalue()


@pytest.fixture(
    params=[
        (",", "utf-8", str),
        (";", "cp1252", str, ","),
        ("\t", "utf-16", str.upper),
        ("|", "utf-8-sig", str.lower),
        (",", "mac_roman", str.title),
    ],
    ids=lambda style: style[1],
)
def saved(request):
    return lambda rows: as_text(rows, *request.param)


def fit(name, tables, settings):
    return open_request(name, tables.items(), settings.items(), None).run(lambda _done: None)


def swept(content, **settings):
    tables = {"tows": content, "strata": b"stratum,area_km2\nNorth,850\nSouth,1420\n"}
    given = {f"tows.{name}": text for name, text in settings.items()} | {"draws": "200"}
    return fit("swept-area", tables, given)["biomass_t"].estimate


def depleted(content, **settings):
    given = {f"series.{name}": text for name, text in settings.items()}
    return fit("depletion", {"series": content}, given)["initial_stock"].estimate


def stock(content, points=POINTS, **settings):
    return from_table("mine", "table", content, points | settings).opened()


def series(content, name="biomass", **settings):
    return stock(content, **settings).default_unit.series[name]


def latest(content, name="biomass", **settings):
    """The last year's value and its limits."""
    last = series(content, name, **settings).observations[2024]
    return [last.value, *last.limits]


def asked(read, content):
    with pytest.raises(Question) as question:
        read(content)
    return question.value.option.rpartition(".")[2]


# A column that is not used.


def test_two_surveys_in_one_file_are_asked_about(saved):
    seasons = ["Spring"] * 8 + ["Fall"] * 8
    content = saved(table(f"Survey|{TOW_COLUMNS}", seasons, STRATA * 2, KG + [3 * kg for kg in KG], NM * 2, 17))
    assert asked(swept, content) == "only"
    assert swept(content, only="Survey:Spring") == near(SWEPT_T)


@pytest.mark.parametrize(("heading", "good", "bad"), [("HaulVal", "V", "I"), ("EXPERIMENT_TYPE_CODE", 1, 3)])
def test_invalid_tows_are_asked_about(saved, heading, good, bad):
    columns = [*STRATA, "North", "South"], [*KG, 3, 0], [*NM, 1.2, 1.1], 17, [good] * 8 + [bad] * 2
    content = saved(table(f"{TOW_COLUMNS}|{heading}", *columns))
    assert asked(swept, content) == "only"
    assert swept(content, only=f"{heading}:{good}") == near(SWEPT_T)


def test_two_species_in_one_season_are_asked_about(saved):
    species = ["homard"] * 8 + ["crabe commun"] * 8
    catches = LANDED + [catch // 3 for catch in LANDED]
    content = saved(table("Semaine|Espèce|Captures|Effort", WEEKS * 2, species, catches, EFFORT * 2))
    assert asked(depleted, content) == "only"
    assert depleted(content, only="Espèce:homard") == near(LESLIE)


def test_a_standard_error_gives_the_interval(saved):
    assert latest(saved(table("Year|Biomass (t)|Std. Err.", YEARS, SSB, SSB // 5))) == near(LOGNORMAL_FOR_CV_20)


def test_a_distance_is_preferred_to_positions(saved):
    headings = "stratum|catch_kg|start_lat|start_lon|end_lat|end_lon|Dist. towed (m)|wing_spread_m"
    starts = np.arange(441, 449) / 10
    rows = table(headings, STRATA, KG, starts, -60.5, (starts + 0.01).round(2), -60.5, METRES, 17)
    assert swept(saved(rows)) == near(SWEPT_T)


# Headings and units as people write them.


def test_french_tows(saved):
    rows = table("Strate|Prise (kg)|Distance parcourue (m)|Ouverture des ailes (m)", STRATA, KG, METRES, 17)
    assert swept(saved(rows)) == near(SWEPT_T)


def test_pounds_and_trap_hauls(saved):
    rows = table("Wk|Landings (lbs)|Trap hauls", WEEKS, LANDED, EFFORT)
    assert depleted(saved(rows)) == near(LESLIE * POUND_KG / 1000)


def test_thousands_of_tonnes(saved):
    assert latest(saved(table("Yr|Spawning biomass ('000 t)|Landings (t)", YEARS, SSB / 1000, CATCH)))[0] == 4500


def test_imperial_tows(saved):
    rows = table("Stratum|Catch wt (lb)|Tow length (n.mi.)|Wing spread (ft)", STRATA, KG, NM, 56)
    assert swept(saved(rows)) == near(SWEPT_T * POUND_KG * 17 / (56 * 0.3048))


def test_columns_matched_by_hand(saved):
    cruises = ["T24"] * 8 + ["T23"] * 8
    km = [round(metres / 1000, 4) for metres in METRES]
    rows = table("CRUISE|STR|TOTWGT|DIST|WS", cruises, STRATA * 2, KG + [2 * kg for kg in KG], km * 2, 17)
    matches = {"stratum": "STR", "catch_kg": "TOTWGT", "distance_nm": "DIST (km)", "wing_spread_m": "WS"}
    assert swept(saved(rows), only="CRUISE:T24", **matches) == near(SWEPT_T)


# Units, levels and directions.


def test_millions_of_pounds(saved):
    rows = table("Year|SSB (million lbs)", YEARS, [20.1, 18.5, 17.0, 15.2, 13.2, 11.5, 9.9])
    assert latest(saved(rows))[0] == near(9900 * POUND_KG)


def test_80_percent_limits(saved):
    rows = table("Year|SSB (t)|Lower 80% CI|Upper 80% CI", YEARS, SSB, LOW, HIGH)
    assert latest(saved(rows)) == near(4500 * 1.25 ** (np.array([0, -1, 1]) * 1.959964 / 1.281552))


def test_more_pressure_or_disease_is_worse(saved):
    ratios = [0.5, 0.7, 0.8, 1.1, 1.4, 1.7, 2.1]
    rows = table("Year|SSB (t)|U/Umsy|Shell disease (%)", YEARS, SSB, ratios, [2, 3, 5, 6, 9, 12, 18])
    entries = stock(saved(rows)).manifest.series
    assert (entries["u_umsy"].more_is_worse, entries["u_umsy"].direction_assumed) == (True, False)
    assert (entries["shell_disease"].more_is_worse, entries["shell_disease"].direction_assumed) == (True, True)


def test_a_catch_rate_is_no_tonnage(saved):
    content = saved(table("Année|Indice de biomasse (kg/trait)", YEARS, SSB / 100))
    assert latest(content, lrp="30", usr="60")[0] == 45
    assert series(content, lrp="30", usr="60").entry.measure.en.lower() == "kg/trait"


def test_a_cv_in_percent(saved):
    rows = table("Year|Biomass (kt)|CV (%)", YEARS, SSB / 1000, [22, 18, 25, 19, 21, 24, 20])
    assert latest(saved(rows)) == near(LOGNORMAL_FOR_CV_20)


# What is not data.


def test_a_code_above_a_mean(saved):
    rows = [*table("Year|SSB (t)|Catch (t)", YEARS, SSB, CATCH), [2025, 99999, 540], ["Mean 2018-2024", 6829, 1104]]
    assert asked(stock, saved(rows)) == "codes"
    assert list(series(saved(rows), codes="missing").observations) == YEARS


def test_subtotals_are_left_out(saved):
    rows = table(f"tow|{TOW_COLUMNS}", WEEKS, STRATA, KG, NM, 17)
    rows.insert(5, ["Subtotal", "North", sum(KG[:4]), 4.6, 17])
    rows.append(["Subtotal", "South", sum(KG[4:]), 4.65, 17])
    assert swept(saved(rows)) == near(SWEPT_T)


def test_two_codes_for_a_wing_spread_are_refused(saved):
    content = saved(table(TOW_COLUMNS, STRATA, KG, NM, [17, 17, -9, 17, 17, 17, 99.9, 17]))
    with pytest.raises(InputError, match="could be a code"):
        swept(content)
    with pytest.raises(InputError, match=r"(?s)-9” means no value.*99.9” means no value"):
        swept(content, codes="missing")


def test_a_hidden_week_is_asked_about():
    content = as_workbook([*table("week|catch|effort", WEEKS, LANDED, EFFORT), [9, 2400, 90]], hidden=[10])
    assert asked(depleted, content) == "hidden"
    assert depleted(content, hidden="skip") == near(LESLIE)


def test_a_formula_with_no_result_is_refused():
    rows = table("Year|North (t)|South (t)|SSB (t)", YEARS, SSB - 1000, 1000, [*SSB[:6], "=B8+C8"])
    with pytest.raises(InputError, match="save it again"):
        stock(as_workbook(rows))


# The agencies' own files.


def test_ices_download(saved):
    columns = {
        "AssessmentKey": 18001,
        "AssessmentYear": 2024,
        "FishStock": "xyz.27.4",
        "StockDescription": "Made-up fish in Subarea 4, autumn spawners",
        "Purpose": "Advice",
        "Year": YEARS,
        "Low_Recruitment": CATCH * 7,
        "Recruitment": CATCH * 10,
        "High_Recruitment": CATCH * 14,
        "UnitOfRecruitment": "thousands",
        "Low_TBiomass": "",
        "TBiomass": SSB * 2,
        "High_TBiomass": "",
        "Low_StockSize": LOW,
        "StockSize": SSB,
        "High_StockSize": HIGH,
        "StockSizeDescription": "SSB",
        "StockSizeUnits": "tonnes",
        "CatchesLadingsUnits": "tonnes",
        "Landings": [*CATCH[:6] - 100, ""],
        "Catches": [*CATCH[:6], ""],
        "FishingPressure": [*F[:6], ""],
        "FishingPressureDescription": "F",
        "FishingPressureUnits": "per year",
        "Flim": 0.5,
        "Blim": 3000,
        "Bpa": 5000,
        "FMSY": 0.25,
        "MSYBtrigger": 6000,
        "FAge": "2-4",
        "ConfidenceIntervalDefinition": "95%",
    }
    content = saved(table("|".join(columns), *columns.values()))
    made = stock(content, {})
    assert latest(content, points={}) == [4500, 3600, 5625]
    assert made.default_unit.series["biomass"].reference_points.points == (3000, 6000)
    assert made.manifest.status.removal_reference == near(1 - np.exp(-0.25))


def test_ices_advice_sheet(saved):
    headings = "Year|Recruitment age 1|High|Low|SSB|High|Low|Landings|F ages 2-4|High|Low"
    rows = table(
        headings, [*YEARS[:6], "2024*"], CATCH * 10, CATCH * 14, CATCH * 7, SSB, HIGH, LOW, CATCH, F, 0.27, 0.15
    )
    rows.insert(1, ["", "thousands", "", "", "tonnes", "", "", "tonnes", "", "", ""])
    content = saved([*rows, ["* Short-term forecast."]])
    assert latest(content) == [4500, 3600, 5625]
    assert latest(content, "recruitment_age_1") == [6100, 4270, 8540]
    assert series(content, "f_ages_2_4").entry.more_is_worse


def stock_smart():
    return [
        ["Stock Name", "", *["Made-up fish - Gulf of Maine"] * 4],
        ["Stock ID", "", *[10999] * 4],
        ["Assessment ID", "", *[13001] * 4],
        ["Assessment Year", "", *[2025] * 4],
        ["Assessment Month", "", *[6] * 4],
        ["Parameter", "", "Abundance", "Catch", "Fmort", "Recruitment"],
        ["Description", "", "Spawning Stock Biomass", "Total Catch", "Fully selected F", "Age 1"],
        *table(
            "Unit|Year|Thousand Metric Tons|lbs x 1000|Rate|Thousand Recruits",
            "",
            YEARS,
            SSB / 1000,
            CATCH,
            F,
            CATCH * 9,
        ),
    ]


def test_stock_smart(saved):
    content = saved(stock_smart())
    assert latest(content)[0] == 4500
    assert latest(content, "catch")[0] == near(610 * POUND_KG)
    assert latest(content, "exploitation", pressure="f")[0] == near(100 * (1 - np.exp(-0.17)))


def test_dfo_open_data(saved):
    headings = (
        "year_année|nafo_opano|species_espèce|ssb_bsr_tonnes|ssb_lower_bsr_inférieure|ssb_upper_bsr_supérieure"
        "|landings_débarquements_tonnes|total_allowable_catch"
    )
    content = saved(table(headings, YEARS, "4T", "Herring / Hareng", SSB, LOW, HIGH, CATCH, CATCH + 100))
    assert latest(content) == [4500, 3600, 5625]
    assert latest(content, "tac", catch_unit="t")[0] == 710


def test_ices_summary_table_as_r_writes_it(saved):
    headings = (
        "|Year|recruitment|high_recruitment|low_recruitment|low_SSB|SSB|high_SSB|catches|discards|F|Purpose|Fage"
        "|AssessmentYear|units|stockSizeDescription|stockSizeUnits|fishingPressureDescription|fishingPressureUnits"
    )
    figures = CATCH * 10, CATCH * 14, CATCH * 7, LOW, SSB, HIGH, [*CATCH[:6], "NA"], "NA", [*F[:6], "NA"]
    facts = "Advice", "2-4", 2024, "tonnes", "SSB", "tonnes", "F", "Year-1"
    assert latest(saved(table(headings, WEEKS[:7], YEARS, *figures, *facts))) == [4500, 3600, 5625]


# Others of the same kinds.

PLAIN = partial(as_text, separator=",", encoding="utf-8", case=str)
RECRUITS = CATCH * 7, CATCH * 10, CATCH * 14


@pytest.mark.parametrize(
    ("headings", "columns"),
    [
        ("Year|Catch (t)|Low|Recruits|High|Low|SSB (t)|High", (CATCH, *RECRUITS, LOW, SSB, HIGH)),
        ("Year|SSB (t)|2.5%|97.5%|Recruits|2.5%|97.5%", (SSB, LOW, HIGH, CATCH * 10, CATCH * 7, CATCH * 14)),
        (
            "Year|SSB (kt)|Lower|Upper|Recruits|lower|upper",
            (*np.divide([SSB, LOW, HIGH], 1000), *np.outer([10, 7, 14], CATCH)),
        ),
    ],
)
def test_each_series_takes_the_limits_beside_it(headings, columns):
    content = PLAIN(table(headings, YEARS, *columns))
    assert latest(content) == near([4500, 3600, 5625])
    assert latest(content, "recruits") == [6100, 4270, 8540]


@pytest.mark.parametrize(("name", "first", "second"), [("SE", CATCH, SSB // 5), ("CV (%)", 35, 20)])
def test_each_series_takes_the_error_after_it(name, first, second):
    rows = table(f"Year|Recruits|{name}|SSB (t)|{name}", YEARS, CATCH * 10, first, SSB, second)
    assert latest(PLAIN(rows)) == near(LOGNORMAL_FOR_CV_20)


@pytest.mark.parametrize("headings", ["Year|SSB (t)|Low|Low", "Year|Low|Low|SSB (t)", "Year|SSB (t)|Mean|Mean"])
def test_a_repeated_heading_with_no_series_of_its_own_is_refused(headings):
    with pytest.raises(InputError, match="twice"):
        stock(PLAIN(table(headings, YEARS, SSB, LOW, HIGH)))


def test_limits_that_do_not_hold_the_series_before_them_give_no_interval():
    rows = table(
        "Year|Catch (t)|Low|High|SSB (t)|Low|High|Recruits", YEARS, CATCH, LOW, HIGH, SSB, CATCH - 9, CATCH + 9, CATCH
    )
    assert latest(PLAIN(rows)) == [4500, None, None]


@pytest.mark.parametrize(
    ("heading", "past", "future"),
    [("Type", "estimate", "projection"), ("Note", "", "Prévision"), ("Forecast", "no", "yes"), ("projected", 0, 1)],
)
def test_a_forecast_is_not_taken_for_a_survey(heading, past, future):
    content = PLAIN(table(f"Year|SSB (t)|{heading}", YEARS, SSB, [past] * 6 + [future]))
    assert asked(stock, content) == "only"
    assert list(series(content, only=f"{heading}:{past}").observations) == YEARS[:6]


@pytest.mark.parametrize(("heading", "cells"), [("Note", [""] * 6 + ["lower than forecast"]), ("Forecast", HIGH)])
def test_a_remark_or_a_series_of_forecasts_raises_no_question(heading, cells):
    assert latest(PLAIN(table(f"Year|SSB (t)|{heading}", YEARS, SSB, cells)))[0] == 4500


def test_a_whole_series_of_forecasts_raises_no_question():
    names = ["ssb"] * 7 + ["next"] * 7
    rows = table("year|series|kind|value", YEARS * 2, names, ["survey"] * 7 + ["forecast"] * 7, [*SSB, *HIGH])
    assert latest(PLAIN(rows), unit="t")[0] == 4500


def test_a_pressure_that_is_left_as_an_indicator_says_why():
    notes = from_table("mine", "table", PLAIN(stock_smart()), POINTS).notes
    assert any("Fmort” could be an instantaneous F" in ENGLISH(note) for note in notes)


def test_a_column_that_chose_the_rows_is_not_called_unused(tmp_path):
    rows = table("week|catch|effort|Gear|Skipper", WEEKS, LANDED, EFFORT, "trap", "A")
    (path := tmp_path / "weeks.csv").write_bytes(PLAIN(rows))
    result = pafdash.estimate("depletion", data={"series": path}, settings={"series.only": "Gear:trap"})
    assert "series: These columns were not used: Skipper." in result["warnings"]


def test_a_query_shows_few_decimals():
    doubt = ENGLISH(far_value("SSB", 239034.247495, [0.001234, 2841.489776]))
    assert "239,034.2 is far outside the usual range, 0.00123 to 2,841.5." in doubt
