"""Tables for an estimator that once gave a wrong result or a refusal. Right values come from plain NumPy."""

import io

import numpy as np
import pandas as pd
import pytest

import pafdash
from pafdash import InputError
from pafdash.assessment.request import open_request
from pafdash.locale import translator
from pafdash.tables.problems import Question
from tests.support import FIXTURES

FAULTS = FIXTURES / "faults"
TOWS = pd.read_csv(FAULTS / "tow-units-refused.csv").set_axis(["stratum", "catch_kg", "km", "spread"], axis=1)
WEEKS = pd.read_csv(FAULTS / "depletion-order.csv").sort_values("week", ignore_index=True)


def content_of(table):
    if isinstance(table, pd.DataFrame):
        return table.to_csv(index=False).encode()
    return table.encode() if "\n" in table else (FAULTS / f"{table}.csv").read_bytes()


def fitted(name, tables, settings):
    request = open_request(name, [(key, content_of(table)) for key, table in tables.items()], settings.items(), None)
    return request.run(lambda _done: None)


def swept(tows, strata="strata", **settings):
    given = {f"tows.{name}": text for name, text in settings.items()} | {"draws": "200"}
    return round(fitted("swept-area", {"tows": tows, "strata": strata}, given)["biomass_t"].estimate)


def depleted(series, **settings):
    given = {f"series.{name}": text for name, text in settings.items()}
    return round(fitted("depletion", {"series": series}, given)["initial_stock"].estimate)


def leslie(rows):
    slope, intercept = np.polyfit(rows.catch.cumsum() - rows.catch, rows.catch / rows.effort, 1)
    return round(-intercept / slope)


def tows(**more):
    return TOWS.rename(columns={"km": "distance_km", "spread": "wing_spread_m"}).assign(**more)


def answers(fit, table):
    with pytest.raises(Question) as asked:
        fit(table)
    return asked.value.option, list(asked.value.choices)


def schaefer(name, **settings):
    return pafdash.estimate("schaefer", data={"series": FAULTS / f"{name}.csv"}, settings=settings)


def test_two_years_of_tows_are_asked_about(run):
    files = ("--data", f"tows={FAULTS / 'tows-pooled.csv'}", "--data", f"strata={FAULTS / 'strata.csv'}")
    status, _printed, error = run("estimate swept-area", *files)
    assert status == 2 and "tows.only=year:2023, tows.only=year:2024" in error
    assert "4,605 t" in run("estimate swept-area --set tows.only=year:2024", *files)[1]
    assert (swept("tows-pooled", only="YEAR:2023"), swept("tows-pooled", only="year:*")) == (15117, 9861)


@pytest.mark.parametrize(
    ("heading", "wanted", "other", "answer"),
    [
        ("Species code", 10, 11, "10"),
        ("Espèce", "morue", "sébaste", "morue"),
        ("Saison", "automne", "printemps", "automne"),
        ("When", "fall", "spring", "fall"),
        ("SurvYr", 2024, 2023, "2024"),
        ("Trait valide", "oui", "non", "oui"),
        ("Set type", 1, 3, "1"),
        ("use_in_index", "yes", "no", "yes"),
        ("HaulVal", "V", "I", "V"),
        ("Remarks", "", "Invalid: net torn", ""),
        ("Target", "cod", "haddock", "cod"),
        ("yy", 24, 23, "24"),
        ("Date", "2024-07-03", "2023-07-05", "2024"),
        ("Date", "2024-10-03", "2024-04-05", "2024-10"),
    ],
)
def test_any_column_that_splits_tows_is_asked_about(heading, wanted, other, answer):
    both = pd.concat([tows(**{heading: wanted}), tows(catch_kg=900, **{heading: other})])
    assert f"{heading}:{answer}" in answers(swept, both)[1]
    assert swept(both, only=f"{heading}:{answer}") == swept(tows(**{heading: wanted})) == 6511


def test_a_column_of_any_name_that_tells_repeated_sets_apart_is_asked_about():
    both = pd.concat([tows(Set=[1, 2, 3] * 2, Bête=name) for name in "AB"])
    assert answers(swept, both) == ("only", ["Bête:A", "Bête:B", "Bête:*"])


def test_tows_that_come_once_for_each_value_of_a_column_are_asked_about():
    by_sex = pd.concat([tows(Sexe=name) for name in "FM"]).sort_index()
    assert swept(by_sex, only=answers(swept, by_sex)[1][0]) == 6511


def test_answers_add_up(run, tmp_path):
    groups = [(2024, "cod", 1), (2024, "hake", 2), (2023, "cod", 3)]
    rows = pd.concat([tows(year=year, species=name, catch_kg=TOWS.catch_kg * times) for year, name, times in groups])
    assert "year:2024,species:cod" in answers(lambda table: swept(table, only="year:2024"), rows)[1]
    rows.to_csv(file := tmp_path / "tows.csv", index=False)
    command = "estimate swept-area --set tows.only=year:2024 --set tows.only=species:cod"
    assert "6,511 t" in run(command, "--data", f"tows={file}", "--data", f"strata={FAULTS / 'strata.csv'}")[1]
    with pytest.raises(InputError, match="“2020” is not one of: 2023, 2024"):
        swept(rows, only="year:2020")


def test_columns_that_only_describe_tows_raise_no_question():
    described = tows(vessel=list("ABABAB"), depth_m=[90, 99, 80, 85, 70, 75], area=list("NNNSSS"), year=2024)
    assert swept(described.assign(date=[f"0{day}/07/2024" for day in range(1, 7)], tow_number=[1, 2, 3] * 2)) == 6511
    two_ships = pd.concat([tows(vessel="A"), tows(vessel="B", catch_kg=TOWS.catch_kg * 2, distance_km=TOWS.km * 2)])
    assert swept(two_ships) == 6511


@pytest.mark.parametrize("name", ["distance-ignored", "tow-units-refused"])
def test_a_distance_in_kilometres_is_used(name):
    assert swept(name) == 6511


@pytest.mark.parametrize(
    ("headings", "scales"),
    [
        (
            ["Strate", "Poids des prises (lb)", "Distance parcourue (m)", "Ouverture des ailes (pi)"],
            [0.45359237, 1e-3, 0.3048],
        ),
        (["Stratum", "Total catch (g)", "Tow length (n.mi.)", "WingSpread (m)"], [1e-3, 1.852, 1]),
        (["STRATUM_ID", "CATCH_T", "DIST_KM", "WINGSPREAD_FT"], [1000, 1, 0.3048]),
    ],
)
def test_headings_and_units_as_people_write_them(headings, scales):
    written = TOWS.copy()
    written[["catch_kg", "km", "spread"]] = TOWS[["catch_kg", "km", "spread"]] / scales
    assert (
        swept(written.set_axis(headings, axis=1), "Strate;Superficie (ha)\nNorth;85000\nSouth;142000\nTotal;227000\n")
        == 6511
    )


def test_a_unit_is_asked_for_and_never_guessed():
    placed = pd.read_csv(FAULTS / "distance-ignored.csv")
    option, choices = answers(swept, unitless := placed.rename(columns={"distance_km": "Distance"}))
    assert option == "distance_nm" and {"Distance (nm)", "Distance (km)", "none"} <= set(choices)
    assert (swept(unitless, distance_nm="Distance (km)"), swept(unitless, distance_nm="none")) == (6511, 12633)
    assert answers(swept, placed.rename(columns={"distance_km": "Track (km)"}))[1] == ["Track (km)", "none"]
    in_metres = placed.rename(columns={"distance_km": "length_m"})
    assert answers(swept, in_metres)[1] == ["length_m", "none"]
    assert swept(placed.drop(columns="distance_km").assign(depth_m=200, warp_length_m=600, area_km2=850)) == 12633
    with pytest.raises(InputError, match="cannot be turned into kg"):
        swept(placed, catch_kg="distance_km")


def test_a_stratum_is_the_same_in_any_case():
    assert swept(tows(stratum=TOWS.stratum.str.upper())) == 6511


def test_a_dropped_column_is_named_and_a_code_is_not_called_empty():
    fit = open_request("swept-area", [("tows", content_of(tows(sediment="mud")))], [], None)
    assert "These columns were not used: sediment." in " ".join(map(translator("en"), fit.tables["tows"].notes))
    with pytest.raises(InputError, match=r"Line 7.*“-999” means no value"):
        swept(tows(catch_kg=[*TOWS.catch_kg[:-1], -999]))


def test_a_row_or_a_column_of_units_is_followed():
    assert swept(content_of(tows()).decode().replace("\n", "\n,kg,km,m\n", 1)) == 6511
    assert swept(tows(catch_kg=TOWS.catch_kg / 1000, unit="t").rename(columns={"catch_kg": "catch"})) == 6511


def test_two_seasons_are_asked_about():
    assert answers(depleted, "depletion-pooled")[1][:2] == ["year:2023", "year:2024"]
    assert [depleted("depletion-pooled", only=f"year:{year}") for year in (2023, 2024)] == [8589, 4525]
    seasons = pd.read_csv(FAULTS / "depletion-pooled.csv")
    grounds = seasons.assign(year=seasons.year.map({2023: "Inner", 2024: "Outer"})).rename(columns={"year": "Ground"})
    for table in (grounds, grounds.drop(columns="week"), grounds.sort_values("week")):
        assert answers(depleted, table)[0] == "only" and depleted(table, only="ground:outer") == 4525
    assert answers(depleted, seasons.drop(columns="year"))[0] == "order"


DAYS = pd.date_range("2023-11-28", periods=10, freq="7D")


@pytest.mark.parametrize(
    "periods",
    [
        {"Semaine": [f"S{week}" for week in range(1, 11)]},
        {"date": DAYS.strftime("%d/%m/%Y")},
        {"year": DAYS.year, "month": DAYS.month, "day": DAYS.day},
        {"Mois": ["janv.", "févr.", "mars", "avril", "mai", "juin", "juillet", "août", "sept.", "oct."]},
    ],
    ids=["names", "dates", "over New Year", "months"],
)
def test_periods_are_put_in_order(periods):
    series = WEEKS.drop(columns="week").assign(**periods)
    assert depleted("depletion-order") == leslie(WEEKS) == 7978
    assert depleted(series) == depleted(series[::-1]) == depleted(series.sample(frac=1, random_state=1)) == 7978


def test_a_column_of_any_name_that_numbers_the_rows_is_asked_about():
    series = pd.read_csv(FAULTS / "depletion-order.csv").rename(columns={"week": "t"})
    assert answers(depleted, series) == ("order", ["t", "file"]) and depleted(series, order="t") == 7978


def test_weeks_that_run_over_new_year_keep_their_order():
    assert depleted(WEEKS.assign(week=[48, 49, 50, 51, 52, 1, 2, 3, 4, 5])) == 7978
    assert depleted("depletion-order", order="file") == 9064


def test_a_total_is_left_out_or_asked_about():
    assert depleted("total-row") == 18931
    header, *rows, total = (FAULTS / "total-row.csv").read_text().splitlines()
    for lines in (
        [total, *rows],
        [*rows[:3], "Sous-total,2775,182", *rows[3:], "TOTAL" + total],
        [*rows[:3], ",2775,182", *rows[3:], ",3088,245", total],
        [*rows, ",837.6,61"],
    ):
        assert depleted("\n".join([header, *lines])) == 18931
    assert swept(content_of(tows()).decode() + "Total,717,14.1,96\n") == 6511
    bare = pd.read_csv(FAULTS / "total-row.csv").drop(columns="week")
    assert answers(depleted, bare) == ("totals", ["skip", "keep"])
    assert (depleted(bare, totals="skip"), depleted(bare, totals="keep")) == (18931, 26368)


@pytest.mark.parametrize("idle", ["3,0,0", "3,,", "3,NA,0", "3,-999,-999"])
def test_a_day_with_no_fishing_is_passed_over(idle):
    assert depleted(content_of("ordinary-gap-refused").decode().replace("3,0,0", idle)) == 4183


def test_a_result_names_the_unit_that_it_is_in(run):
    assert "28.20 t" in run("estimate depletion --data", f"series={FAULTS / 'result-unit.csv'}")[1]
    rows = pd.read_csv(io.BytesIO(content_of("result-unit"))).set_axis(["day", "catch", "effort"], axis=1)
    assert leslie(rows) == 62175 and round(62175 * 0.45359237e-3, 2) == 28.20
    keys = {
        open_request("depletion", [("series", content_of(rows.rename(columns={"catch": name})))], [], None).key
        for name in ("catch (t)", "catch (kg)")
    }
    assert len(keys) == 2


def test_catches_before_the_first_index_count():
    found = schaefer("late-index")
    values = found["values"]
    assert found["ok"] and found["tables"]["biomass"][0]["year"] == 2000 and values["msy"] < 1.35 * 750
    for name, truth in {"msy": 750, "k": 10_000, "biomass": 5943}.items():
        assert values[f"{name}_lower"] < truth < values[f"{name}_upper"]


def test_a_weak_test_makes_no_claim_that_a_right_fit_is_low():
    found = schaefer("false-warning")
    assert [found["values"]["k"], found["values"]["msy"]] == pytest.approx([10_000, 1000], rel=0.1)
    assert "too low" not in " ".join(found["warnings"])


def test_columns_are_matched_by_hand():
    with pytest.raises(Question, match=r"series\.year=time"):
        schaefer("column-names-refused")
    found = schaefer("column-names-refused", **{"series.year": "time", "series.index": "CPUE"})
    assert found["values"]["msy"] == pytest.approx(1000, rel=0.15)


def test_the_last_year_may_have_a_survey_and_no_catch_yet():
    series = pd.read_csv(FAULTS / "false-warning.csv")
    found = pafdash.estimate("schaefer", data={"series": series.assign(catch=series.catch[:-1])})
    assert found["values"]["msy"] == pytest.approx(1000, rel=0.1) and found["tables"]["biomass"][-1]["year"] == 2022
    assert "2022 has no catch yet" in " ".join(found["warnings"])
    with pytest.raises(InputError, match="Line 5, column “catch”: The cell is empty"):
        pafdash.estimate("schaefer", data={"series": series.assign(catch=series.catch.drop(3))})


def test_a_mac_files_accents_match_those_of_another_file():
    strata = "stratum,area_km2\rCôte-Nord,850\rSouth,1420\r".encode("mac-roman")
    request = open_request("swept-area", [("strata", strata)], [], None)
    assert request.tables["strata"]["stratum"].tolist() == ["Côte-Nord", "South"]
