"""`pafdash new-stock`, `export` and `import`."""

import json
import math
import zipfile

import pytest

import pafdash
from pafdash.advice.catalogue import load_catalogue
from pafdash.editing.production import catch_and_index
from pafdash.views.pages import PAGES
from tests.support import CRAB, FIXTURES, NL_CRAB, SHRIMP, reference_file, rows_of, shrimp_indicators
from tests.web.editing import owner_of, send
from tests.web.reading import text_of

TABLE = "year,biomass (t),catch (t),warmth\n2019,100,10,1\n2020,120,12,3\n2021,80,9,2\n2022,60,5,4\n"
POINTS = {"lrp": 40, "usr": 80, "removal_reference": 0.2}


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "data"


@pytest.fixture
def make(run, tmp_path, folder):
    """Gives the command's JSON, or its message."""

    def make(table=TABLE, stock="mine", **settings):
        (file := tmp_path / "table.csv").write_bytes(table.encode() if isinstance(table, str) else table)
        words = [word for name, value in settings.items() for word in ("--set", f"{name}={value}")]
        status, printed, error = run("new-stock --json", stock, "--from", file, "--data-dir", folder, *words)
        assert bool(status) != (folder / stock / "stock.toml").exists() or "already" in error
        return error if status else json.loads(printed)

    return make


def check_every_page(folder, caplog):
    client, stock = owner_of(folder), load_catalogue(folder).stock("mine")
    for path in ("/", *(f"/stock/mine/{page.slug}" for page in PAGES.values() if page.offered(stock))):
        assert client.get(path).status_code == 200, path
        assert " nan" not in text_of(client, path).lower(), path
    assert not caplog.records


def test_a_table_opens_on_the_reference_line_with_its_other_columns_as_lights(make, folder, caplog):
    advice = make(**POINTS)["advice"]
    assert (advice["rule"], advice["zone"], advice["provenance"]) == ("reference-line", "cautious", "user")
    assert advice["tac_t"] == pytest.approx(60 * 0.2 * (60 - 40) / (80 - 40))
    lights = pafdash.lights("mine", data_dir=folder)["indicators"]
    assert set(lights) == {"biomass", "catch", "warmth"}
    assert lights["catch"]["value"] and lights["catch"]["colour"] is None  # a cut in the catch is no bad sign
    custom = pafdash.advise("mine", rule="custom", inputs={"corners": "0:0,120:0.2"}, data_dir=folder)
    assert custom["tac_t"] == pytest.approx(6)
    check_every_page(folder, caplog)
    assert "already a stock" in make(**POINTS)


def test_provisional_points_are_two_and_four_fifths_of_the_productive_mean(make, folder):
    assert make(bmsy_years="2019-2020", removal_reference="20%")["advice"]["removal_rate"] == pytest.approx(
        0.2 * (60 - 44) / (88 - 44)
    )
    assert "provisional" in text_of(owner_of(folder), "/stock/mine").lower()


def test_what_is_not_a_mass_gets_a_zone_and_a_rate_but_no_tac(make, folder, caplog):
    advice = make(TABLE.replace("biomass (t)", "abundance"), unit="eggs", **POINTS)["advice"]
    assert (advice["zone"], advice["removal_rate"], advice["tac_t"]) == ("cautious", pytest.approx(0.1), None)
    check_every_page(folder, caplog)


def test_an_instantaneous_f_becomes_a_harvest_rate_in_a_step(make):
    advice = make(lrp=20, usr=50, f_reference=0.5)["advice"]
    assert advice["tac_t"] == pytest.approx(60 * (1 - math.exp(-0.5)))
    assert advice["steps"][0]["label"] == "Removal reference, as a harvest rate"


def test_reference_points_are_in_the_tables_own_unit(make):
    assert make(TABLE.replace("biomass (t)", "biomass (kt)"), **POINTS)["advice"]["tac_t"] == pytest.approx(6000)
    in_tonnes = POINTS | {"lrp": "40000 t", "usr": "80000 t"}
    assert make(TABLE.replace("biomass (t)", "ssb (kt)"), "other", **in_tonnes)["advice"]["tac_t"] == pytest.approx(
        6000
    )


@pytest.mark.parametrize(
    ("table", "settings", "problem"),
    [
        (TABLE.replace("biomass (t)", "biomass"), {}, "does not say what unit"),
        (TABLE.replace("warmth", "ssb (t)"), {}, "column=ssb (t)"),
        (TABLE, {"unit": "kt"}, "says that it is in t"),
        (TABLE, {"lrp": 90}, "below the USR"),
        (TABLE, {"lrp": 40000, "usr": 80000}, "confirm=yes"),
        (TABLE, {"removal_reference": 120}, "removal_reference"),
        (TABLE, {"lpr": 1}, "lpr"),
        (TABLE + "2022,1,1,1\n", {}, "2022 is given twice"),
        (TABLE + "2023,-1,1,1\n", {}, "Line 6"),
        (TABLE, {"stock": "../up"}, "cannot be a stock’s id"),
    ],
)
def test_bad_input_is_named_and_nothing_is_saved(make, folder, table, settings, problem):
    assert problem in make(table, **POINTS | settings)
    assert not list(folder.glob("*"))


def _shrimp_table():
    columns = shrimp_indicators() | {"biomass": {2014: 38791}}
    rows = [[year, *(each.get(year, "") for each in columns.values())] for year in range(1982, 2015)]
    return "\n".join(",".join(map(str, row)) for row in [["year", *columns], *rows])


@pytest.mark.parametrize(
    ("framework", "table", "settings", "key", "expected"),
    [
        ("traffic-light", _shrimp_table(), {"lrp": 5459, "usr": 14558}, "tac_t", pytest.approx(5722, abs=0.5)),
        ("exploitation-ceiling", "year,egg_clutch,cpue,discards,biomass\n2020,1,15,5,1000\n", {}, "zone", "healthy"),
        (
            "health-score",
            "year,fishing_mortality,ovigerous_size,recruitment_score,cpue_score\n2020,1,70,0,0\n",
            {},
            "zone",
            "critical",
        ),
    ],
    ids=["traffic-light", "exploitation-ceiling", "health-score"],
)
def test_each_other_framework_has_a_template(make, folder, caplog, framework, table, settings, key, expected):
    assert make(table, framework=framework, **settings)["advice"][key] == expected
    check_every_page(folder, caplog)


REAL_FILES = {
    "gulf_snow_crab_biomass.csv": ({"unit": "t", "lrp": 10000, "usr": 41400}, 1),
    "gulf_herring_ssb.csv": ({"unit": "t", "column": "SSB_spring", "lrp": 46340, "usr": 132546}, 1),
    "gulf_cod_ssb.csv": ({"unit": "kt", "lrp": 80, "usr": 200}, 1000),
    "ices_sag_northern_hake.csv": ({}, 1),
    "noaa_stock_smart_timeseries.xlsx": (
        {"column": "Yellowtail rockfish - Northern Pacific Coast | Abundance", "lrp": 4, "usr": 6},
        0,
    ),
    "dfo_template_fraser_chinook.csv": ({"unit": "spawners", "lrp": 5000, "usr": 20000}, 0),
    "rearranged_fsar_wide.csv": ({}, 1),
    "rearranged_fsar_long.csv": ({}, 1),
}


@pytest.mark.reference
@pytest.mark.parametrize("name", REAL_FILES)
def test_real_assessors_files_become_working_stocks(make, folder, caplog, name):
    (expected,) = (row for row in rows_of(reference_file("user-files/expected.csv")) if row["file"] == name)
    settings, tonnes = REAL_FILES[name]
    advice = make(reference_file(f"user-files/{name}").read_bytes(), removal_reference=0.2, **settings)["advice"]
    assert advice["year"] == int(expected["last_year"])
    assert advice["inputs"]["biomass"] == pytest.approx(float(expected["last_year_value"]) * (tonnes or 1))
    assert advice["tac_t"] == (pytest.approx(advice["removal_rate"] * advice["inputs"]["biomass"]) if tonnes else None)
    check_every_page(folder, caplog)


@pytest.mark.parametrize("stock", [SHRIMP, CRAB, NL_CRAB])
def test_a_pack_goes_out_and_comes_in_as_one_file_with_its_saved_changes(run, tmp_path, folder, stock):
    assert not run("export", stock, "--output", tmp_path / "Copy.zip", "--data-dir", FIXTURES / "changes-v1")[0]
    assert not run("import", tmp_path / "Copy.zip", "--data-dir", folder)[0]
    copy, original = pafdash.advise("copy", data_dir=folder), pafdash.advise(stock, data_dir=FIXTURES / "changes-v1")
    assert (copy["values"], copy["year"]) == (original["values"], original["year"])
    assert copy["provenance"] == ("simulated" if stock == NL_CRAB else "user")


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [("format = 1", "format = 99", "Upgrade"), ('file = "', 'file = "../', "file"), ("format = 1", "[", "stock.toml")],
)
def test_a_bad_pack_is_refused_and_no_name_in_it_is_a_path(run, tmp_path, folder, old, new, problem):
    source = next((FIXTURES / "packs-v1").iterdir())
    with zipfile.ZipFile(file := tmp_path / "pack.zip", "w") as archive:
        for path in source.iterdir():
            archive.writestr(path.name, path.read_text(encoding="utf-8").replace(old, new, 1))
            archive.writestr(f"../{path.stem}.csv", "year\n2000\n")
    status, _printed, error = run("import", file, "--data-dir", folder)
    assert status == 2 and problem in error
    assert list(tmp_path.rglob("*")) == [file]


def test_a_small_stocks_tac_is_not_rounded_away(make, run, folder):
    make("year,biomass (kg)\n2021,9000\n2022,2000\n", lrp=500, usr=1000, removal_reference=0.2)
    assert "TAC: 0.400 t" in run("advise mine --data-dir", folder)[1].replace("\xa0", " ")


def test_its_own_catches_and_index_go_to_the_workbench(make, folder):
    rows = [f"{2010 + n},{100 - n if n else ''},{10 + n if n < 8 else ''}" for n in range(9)]
    make("\n".join(["year,biomass (kt),catch (kt)", *rows]), **POINTS)
    owner = owner_of(folder)
    page = send(owner, "/stock/mine/data", "fit", {"index": "biomass"})
    assert "Catch and Biomass, with 7 rows" in text_of(owner, page)
    unit = (stock := load_catalogue(folder).stock("mine")).default_unit
    table = catch_and_index(stock, unit, unit.series["biomass"])
    assert [table[name][[0, -1]].tolist() for name in ("year", "catch", "index")] == [
        [2011, 2017],
        [11000, 17000],
        [99000, 93000],
    ]
