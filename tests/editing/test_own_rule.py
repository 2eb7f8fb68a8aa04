"""`set-rule`, and a saved rule through undo, export and import."""

import json

import pytest

import pafdash
from pafdash.advice.catalogue import load_catalogue
from pafdash.editing.history import step
from pafdash.editing.proposal import state_of
from tests.support import CRAB

TENTH = 'id = "tenth"\nname = "A tenth"\n[steps]\nrate = 0.1\ntac = "rate * biomass"\n[published]\n2024 = 5000\n'


@pytest.fixture
def set_rule(run, tmp_path):
    def set_rule(text, *more, encoding="utf-8"):
        (tmp_path / "rule.toml").write_text(text, encoding=encoding)
        return run("set-rule", CRAB, "--from", tmp_path / "rule.toml", "--data-dir", tmp_path, *more)

    return set_rule


def test_a_saved_rule_is_in_force_until_it_is_undone(set_rule, tmp_path):
    released = pafdash.advise(CRAB)
    report = json.loads(set_rule(TENTH, "--json")[1])
    assert report["advice"]["tac_t"] == pytest.approx(4672)
    assert (report["advice"]["role"], report["advice"]["provenance"]) == ("in-force", "user")
    assert report["published"] == [{"year": 2024, "published": 5000, "rule": pytest.approx(5178.6)}]
    assert report["advice"]["digest"] != released["digest"]
    old = pafdash.advise(CRAB, rule="proportional-4", data_dir=tmp_path)
    assert (old["role"], old["tac_t"]) == ("superseded", released["tac_t"])

    assert "already in force" in set_rule(TENTH)[1]
    stock = load_catalogue(tmp_path).stock(CRAB)
    step("undo", stock, tmp_path, state_of(stock))
    assert pafdash.advise(CRAB, data_dir=tmp_path) == released


def test_it_travels_with_an_exported_pack(set_rule, run, tmp_path):
    set_rule(TENTH)
    assert not run("export", CRAB, "--output", tmp_path / "copy.zip", "--data-dir", tmp_path)[0]
    assert not run("import", tmp_path / "copy.zip", "--data-dir", tmp_path / "elsewhere")[0]
    advice = pafdash.advise("copy", data_dir=tmp_path / "elsewhere")
    assert (advice["rule"], advice["tac_t"]) == ("tenth", pytest.approx(4672))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_notepad_is_read(set_rule, encoding):
    status, printed, _ = set_rule(TENTH.replace("A tenth", "Un dixième").replace("\n", "\r\n"), encoding=encoding)
    assert (status, "Un dixième" in printed, "4,672 t" in printed) == (0, True, True)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("rate * biomass", "rate * biomas", "Did you mean biomass?"),
        ('"tenth"', '"linear-1"', "already has a rule with the id “linear-1”"),
        ('"tenth"', '"custom"', "“custom”"),
        ("[steps]", "[step]", "no such field"),
        ("rate = 0.1", "rate = 0.1\nyear = 1", "“year” is reserved"),
    ],
)
def test_a_refused_rule_leaves_the_saved_one_as_it_was(set_rule, tmp_path, old, new, complaint):
    set_rule(TENTH)
    before = pafdash.advise(CRAB, data_dir=tmp_path)
    status, _, said = set_rule(TENTH.replace(old, new))
    assert (status, complaint in said) == (2, True), said
    assert pafdash.advise(CRAB, data_dir=tmp_path) == before


def test_a_new_stock_needs_a_removal_reference_only_if_its_rule_uses_it(run, tmp_path):
    (tmp_path / "survey.csv").write_text("year,biomass (t)\n2023,900\n2024,1000\n", encoding="utf-8")
    (tmp_path / "rule.toml").write_text('[steps]\ntac = "Removal_Reference * biomass"', encoding="utf-8")
    words = ("--from", tmp_path / "survey.csv", "--rule", tmp_path / "rule.toml", "--data-dir", tmp_path / "data")
    status, _, said = run("new-stock bay --set lrp=300 --set usr=600", *words)
    assert (status, "Give “removal_reference”, a harvest rate" in said) == (2, True)
    assert "TAC: 200 t" in run("new-stock bay --set lrp=300 --set usr=600 --set removal_reference=20%", *words)[1]


def test_na_gives_no_advice_in_its_case_alone(set_rule, tmp_path):
    set_rule('[steps]\ntac = "by_zone(0, na, 0.25 * biomass)"')
    assert pafdash.advise(CRAB, data_dir=tmp_path)["tac_t"] == 11680
    cautious, unknown = (pafdash.advise(CRAB, inputs={"biomass": level}, data_dir=tmp_path) for level in (20000, None))
    assert (cautious["tac_t"], unknown["tac_t"]) == (None, None)
    assert "sets no figure" in str(cautious["warnings"])
    assert "sets no figure" not in str(unknown["warnings"])
