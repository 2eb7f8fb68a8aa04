import random

import pytest

import pafdash
from pafdash.advice.catalogue import load_catalogue
from tests.support import FIXTURES, SHRIMP, edit


def problem(pack, **options):
    with pytest.raises(pafdash.InputError) as caught:
        pafdash.advise("mine", data_dir=pack.parent, **options)
    return str(caught.value)


@pytest.mark.parametrize(
    ("file", "old", "new", "named"),
    [
        ("stock.toml", "format = 3", "format = 99", "Upgrade pafdash"),
        ("stock.toml", "format = 3", "", "“format”: It is required"),
        ("stock.toml", "format = 3", "format = = 1", "line 1"),
        ("stock.toml", "default_year", "default_yeer", "“default_yeer”: The format has no such field"),
        ("stock.toml", "default_year = 2014", "default_year = 1990", "“default_year”"),
        ("stock.toml", 'framework = "traffic-light"', 'framework = "other"', "“framework”: “other” is not one of"),
        ("stock.toml", "limit = 5459", 'limit = "5459"', "“series.ssb.reference.limit”"),
        ("stock.toml", "limit = 5459", "limit = nan", "“series.ssb.reference.limit”"),
        ("stock.toml", "limit = 5459", "limit = 15459", "“series.ssb.reference.upper”"),
        ("stock.toml", "removal_reference = 0.2", "removal_reference = 20", "at most 1"),
        ("stock.toml", '"fishery.csv"', '"../fishery.csv"', "“tables.5.file”"),
        ("stock.toml", 'provenance = "published"', 'provenance = "official"', "published, recomputed, user, simulated"),
        ("stock.toml", "[7279, 0.0075]", "[5000, 0.0075]", "“rules.traffic-light.bands”"),
        ("stock.toml", "gulf_cpue = 2\n", "", "“rules.traffic-light.indicator_weights.gulf_cpue”"),
        ("stock.toml", "abundance = 4", "abundance = -4", "“rules.traffic-light.group_weights.abundance”"),
        ("stock.toml", '    "age2",', '    "age3",', "“lights.groups.production.indicators”"),
        ("stock.toml", "baseline = [2000, 2010]", "baseline = [1900, 1910]", "“lights.baseline”"),
        ("stock.toml", 'fr = "Crevette néo-écossaise"', 'de = "Garnele"', "“short_name.de”"),
        ("indicators.csv", "20358.62", "lots", "Line 34, column “ssb”: “lots” is not a number"),
        ("indicators.csv", "20358.62", "20358,62", "Line 34 does not have one cell for each column"),
        ("indicators.csv", "20358.62", "-5", "Line 34, column “ssb”: -5 is outside the possible range"),
        ("indicators.csv", "2014,", "2013,", "2013 is given twice"),
        ("indicators.csv", "2014,", "2014.5,", "is not a year"),
        ("indicators.csv", "gulf_cpue", "golf_cpue", "“golf_cpue” is not one of the pack's series"),
        ("indicators.csv", "gulf_cpue", "ssb", "names the column “ssb” twice"),
        ("indicators.csv", "year,", "when,", "a column named “year”"),
        ("later_years.csv", "22318", "32318", "with the value between them"),
        ("later_years.csv", "sar-2017-005", "hearsay", "Line 2, column “source”"),
        ("survey_biomass.csv", "38791,published", "38791,simulated", "cannot mix simulated and real"),
    ],
)
def test_a_broken_pack_names_its_file_and_field_and_stops_no_other(pack, file, old, new, named):
    edit(pack / file, old, new)
    assert problem(pack).startswith(f"mine/{file}: ")
    assert named in problem(pack)
    assert pafdash.advise(SHRIMP, data_dir=pack.parent)["zone"] == "healthy"


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (None, "missing"),
        (b"PK\x03\x04\x00\x00", "not plain text"),
        (b"1" * 3_000_000, "2 MB"),
        (b"year,tac\n", "no rows"),
        (b"year;tac\n2001;4.700\n", "could mean 4700 or 4.7"),
    ],
    ids=["absent", "binary", "large", "header only", "points for thousands"],
)
def test_a_table_that_cannot_be_read_is_named(pack, content, named):
    (pack / "fishery.csv").unlink() if content is None else (pack / "fishery.csv").write_bytes(content)
    assert "mine/fishery.csv" in problem(pack)
    assert named in problem(pack)


SAVED_AS = {
    "Windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "old Mac": lambda text: text.replace("\n", "\r").encode(),
    "Unicode text": lambda text: text.replace(",", "\t").encode("utf-16"),
    "French Excel": lambda text: ("Données été\n\n" + text.replace(",", ";").replace(".", ",")).encode("cp1252"),
    "R": lambda text: text.replace(",,", ",NA,").replace(",,", ",NA,").encode(),
    "loose": lambda text: (text.upper().replace(",", " , ").replace("\n", ",\n\n") + ",,,\n").encode(),
    "newest first": lambda text: "\n".join([text.split()[0], *text.split()[:0:-1]]).encode(),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_table_reads_the_same_however_it_was_saved(pack, form):
    table = pack / "indicators.csv"
    table.write_bytes(SAVED_AS[form](table.read_text(encoding="utf-8")))
    advice = pafdash.advise("mine", data_dir=pack.parent)
    assert (round(advice["tac_t"]), advice["digest"]) == (5722, pafdash.advise(SHRIMP)["digest"])


@pytest.mark.parametrize("seed", range(60))
def test_a_damaged_pack_opens_or_gives_a_message(pack, seed):
    chance = random.Random(seed)
    path = pack / chance.choice(["stock.toml", "stock.toml", "later_years.csv", "indicators.csv"])
    lines = path.read_text(encoding="utf-8").split("\n")
    line = chance.randrange(min(len(lines), 170))
    cut = chance.randrange(len(lines[line]) + 1)
    lines[line] = chance.choice(["", lines[line][:cut], lines[line][:cut] + chance.choice('",-0[') + lines[line][cut:]])
    path.write_text("\n".join(lines), encoding="utf-8")
    if "mine" in load_catalogue(pack.parent).stocks:
        assert pafdash.advise("mine", data_dir=pack.parent)["year"] == 2014
    else:
        assert problem(pack).startswith("mine/")


def test_a_year_added_after_the_record_is_used_but_not_ranked_against(pack):
    table = pack / "indicators.csv"
    text = table.read_text(encoding="utf-8")
    table.write_text(text + text.splitlines()[-1].replace("2014,", "2015,"), encoding="utf-8")
    added = pafdash.advise("mine", year=2015, data_dir=pack.parent)
    assert added["removal_rate"] == pafdash.advise(SHRIMP)["removal_rate"]
    assert pafdash.lights("mine", year=2015, data_dir=pack.parent)["indicators"] == pafdash.lights(SHRIMP)["indicators"]


def test_a_users_pack_is_never_called_published(pack):
    assert set(pafdash.series("mine", data_dir=pack.parent)["provenance"]) == {"user"}
    assert pafdash.advise("mine", data_dir=pack.parent)["provenance"] == "user"


def test_the_digest_follows_the_numbers_and_not_the_words(pack):
    def digest():
        return pafdash.advise("mine", data_dir=pack.parent)["digest"]

    first = digest()
    edit(pack / "stock.toml", "Scotian Shelf shrimp", "Our shrimp")
    assert digest() == first
    edit(pack / "indicators.csv", "20358.62", "20358.6")
    second = digest()
    edit(pack / "stock.toml", "abundance = 4", "abundance = 4.5")
    assert len({first, second, digest()}) == 3


def test_the_released_format_1_pack_opens_with_its_units_and_intervals():
    folder = FIXTURES / "packs-v1"
    north, south = (pafdash.advise("Two-Bays", unit=unit, data_dir=folder) for unit in (None, "SOUTH"))
    assert (north["unit"], north["zone"], north["provenance"]) == ("north", "healthy", "simulated")
    assert (south["zone"], south["tac_t"]) == ("critical", 0)  # by its own reference points
    table = pafdash.series("two-bays", unit="south", data_dir=folder).query("series == 'spawners'")
    assert list(table["year"]) == list(range(2010, 2021))
    assert list(table["upper"]) == [round(1.4 * value) for value in table["value"]]
