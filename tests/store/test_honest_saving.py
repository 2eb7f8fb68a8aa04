"""A write that fails loses nothing, one that works says so, and what cannot be read is never passed over."""

import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pafdash
from pafdash.advice.catalogue import load_catalogue
from pafdash.advice.publishing import is_private, set_private
from pafdash.editing import new_stock
from pafdash.editing.proposal import propose, state_of
from pafdash.locale import translator
from pafdash.packs.archive import pack_archive
from pafdash.packs.changes import Changes, SavedValue
from pafdash.paths import bundled
from pafdash.store.saving import replace_file
from pafdash.web.app import create_app
from tests.support import CRAB, FIXTURES, SHRIMP


def save_survey(folder, stock_id, biomass_t):
    stock = load_catalogue(folder).stock(stock_id)
    changes = Changes(values=(SavedValue(series="biomass", year=2026, value=float(biomass_t)),))
    propose(stock, folder, changes).save(state_of(stock))


def survey(folder, stock_id):
    advice = pafdash.advise(stock_id, data_dir=folder)
    return advice["year"], advice["inputs"]["biomass"]


def archive_with(biomass_t):
    """The Gulf pack as a zip file, with this survey saved over it."""
    values = (SavedValue(series="biomass", year=2026, value=float(biomass_t)),)
    return pack_archive(bundled("data") / CRAB, Changes(values=values if biomass_t else ()))


def dangle(path, _monkeypatch):
    path.rename(path.with_name("elsewhere~"))
    path.symlink_to(path.with_name("unplugged"))


def make_a_file(path, _monkeypatch):
    shutil.rmtree(path)
    path.write_bytes(b"")


def lock(path, monkeypatch):
    """Root reads whatever the permissions say, so the refusal is made here."""

    def refusing(real):
        def call(place=".", *more, **options):
            if isinstance(place, str | Path) and Path(place).is_relative_to(path):
                raise PermissionError(errno.EACCES, "Permission denied")
            return real(place, *more, **options)

        return call

    for name in ("listdir", "scandir"):
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))


@pytest.mark.parametrize("spoil", [dangle, make_a_file, lock])
@pytest.mark.parametrize("place", [f"_changes/{CRAB}", "_changes"])
def test_changes_out_of_reach_close_the_stock(tmp_path, monkeypatch, spoil, place):
    save_survey(tmp_path, CRAB, 5000)
    client = create_app(tmp_path).server.test_client()
    assert client.get(f"/api/v1/stocks/{CRAB}/advice").json["zone"] == "critical"
    spoil(tmp_path / place, monkeypatch)
    with pytest.raises(pafdash.InputError, match=f"_changes/{CRAB}.*cannot be read"):
        pafdash.advise(CRAB, data_dir=tmp_path)
    assert "cannot be read" in client.get(f"/api/v1/stocks/{CRAB}/advice").json["error"]


def test_a_pack_out_of_reach_does_not_give_way_to_the_built_in_one(tmp_path):
    (tmp_path / CRAB).symlink_to(tmp_path / "unplugged")
    with pytest.raises(pafdash.InputError, match="cannot be read"):
        pafdash.advise(CRAB, data_dir=tmp_path)
    assert pafdash.advise(SHRIMP, data_dir=tmp_path)["zone"] == "healthy"


_UNDER_A_LIMIT = """
import resource, sys
from pafdash.cli import main
resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))
print([main(line.split()) for line in sys.argv[1:]])
"""


def test_a_full_disk_leaves_earlier_files_whole_and_gives_one_message_each(tmp_path):
    (tmp_path / "copy.zip").write_bytes(archive_with(0))
    outputs = [tmp_path / f"old.{kind}" for kind in ("csv", "xlsx", "zip", "html")]
    for output in outputs:
        output.write_bytes(b"last year's")
    lines = [f"{'brief' if path.suffix == '.html' else 'export'} {SHRIMP} --output {path}" for path in outputs]
    lines.append(f"import {tmp_path}/copy.zip --data-dir {tmp_path}/data")
    done = subprocess.run([sys.executable, "-B", "-c", _UNDER_A_LIMIT, *lines], capture_output=True, text=True)
    assert done.stdout.strip() == str([2] * 5)
    assert [line[:17] for line in done.stderr.splitlines()] == ["Nothing was saved"] * 5
    assert {output.read_bytes() for output in outputs} == {b"last year's"}
    assert not (tmp_path / "data" / "copy").exists() and not list(tmp_path.rglob(".saving-*"))


def test_an_export_keeps_a_link_and_its_permissions(tmp_path):
    (target := tmp_path / "shared.csv").write_bytes(b"old")
    target.chmod(0o664)
    (link := tmp_path / "link.csv").symlink_to(target)
    replace_file(link, b"new")
    assert (link.is_symlink(), target.read_bytes(), target.stat().st_mode & 0o777) == (True, b"new", 0o664)


def test_a_temporary_file_that_is_held_does_not_fail_the_save(tmp_path, monkeypatch):
    def held(*_path, **_options):
        raise PermissionError(errno.EACCES, "Used by another process")

    monkeypatch.setattr(os, "unlink", held)
    save_survey(tmp_path, CRAB, 41400)
    assert survey(tmp_path, CRAB) == (2026, 41400)


@pytest.mark.parametrize("winners", [30000, 0])
@pytest.mark.parametrize("overtaken_at", ["create_folder", "new_identity"])
def test_of_two_imports_under_one_id_the_winner_keeps_its_own_changes(tmp_path, monkeypatch, winners, overtaken_at):
    winner = new_stock.from_archive("twin", archive_with(winners))
    loser = new_stock.from_archive("twin", archive_with(70000))
    (folder := tmp_path / "data").mkdir()
    catalogue = load_catalogue(folder)
    real = getattr(new_stock, overtaken_at)

    def overtaken(*arguments):
        monkeypatch.setattr(new_stock, overtaken_at, real)
        winner.save(catalogue)
        return real(*arguments)

    monkeypatch.setattr(new_stock, overtaken_at, overtaken)
    with pytest.raises(pafdash.InputError, match="already a stock"):
        loser.save(catalogue)
    assert survey(folder, "twin") == ((2026, winners) if winners else survey(None, CRAB))
    save_survey(folder, "twin", 45000)
    assert survey(folder, "twin") == (2026, 45000)


@pytest.mark.parametrize("first", ["copied", "imported"])
@pytest.mark.parametrize("second", ["copied", "imported"])
def test_a_stock_inherits_nothing_from_a_deleted_one_with_its_id(tmp_path, first, second):
    content = archive_with(0)
    (folder := tmp_path / "data").mkdir()
    add = {
        "copied": lambda: shutil.copytree(bundled("data") / CRAB, folder / "mine"),
        "imported": lambda: new_stock.from_archive("mine", content).save(load_catalogue(folder)),
    }
    add[first]()
    save_survey(folder, "mine", 5000)
    catalogue = load_catalogue(folder)
    set_private(catalogue, catalogue.stock("mine"), private=False)
    assert not is_private(catalogue, "mine")
    shutil.rmtree(folder / "mine")
    add[second]()
    assert is_private(load_catalogue(folder), "mine") and survey(folder, "mine") == survey(None, CRAB)
    caveats = " ".join(pafdash.advise("mine", data_dir=folder)["caveats"])
    assert ("saved for an earlier stock" in caveats) == (second == "copied")


def test_what_the_released_version_saved_and_published_still_belongs_to_its_pack(tmp_path):
    shutil.copytree(bundled("data") / CRAB, tmp_path / "Mine")
    shutil.copytree(FIXTURES / "changes-v1" / "_changes" / CRAB, tmp_path / "_changes" / "mine")
    (tmp_path / "_published").mkdir()
    (tmp_path / "_published" / "mine").touch()
    assert survey(tmp_path, "mine") == (2026, 41400)
    save_survey(tmp_path, "mine", 45000)
    assert pafdash.advise("mine", inputs={"biomass": 11000}, data_dir=tmp_path)["zone"] == "critical"  # its own LRP
    assert survey(tmp_path, "mine") == (2026, 45000) and not is_private(load_catalogue(tmp_path), "mine")


@pytest.mark.parametrize("number", ["9" * 5000, "0x" + "f" * 5000, "9" * 400])
@pytest.mark.parametrize("key", ["format", "default_year", "biomass_slope"])
def test_a_huge_number_closes_only_its_own_stock(pack, key, number):
    lines = (pack / "stock.toml").read_text(encoding="utf-8").splitlines()
    edited = [f"{key} = {number}" if line.startswith(f"{key} =") else line for line in lines]
    (pack / "stock.toml").write_text("\n".join(edited), encoding="utf-8")
    catalogue = load_catalogue(pack.parent)
    assert translator("en")(catalogue.broken["mine"]).startswith("mine/stock.toml") and CRAB in catalogue.stocks


def test_a_fault_that_no_check_foresaw_closes_only_its_own_stock(pack, monkeypatch):
    load_catalogue()
    monkeypatch.setattr("pafdash.advice.catalogue.check_stock", lambda _stock: 1 / 0)
    assert list(load_catalogue(pack.parent).broken) == ["mine"]
    assert create_app(pack.parent).server.test_client().get(f"/stock/{CRAB}").status_code == 200
