"""The record on disk: damaged, among stray files, and after a long meeting."""

import pytest

from pafdash.meeting.record import MOST_PINS
from pafdash.meeting.record_store import LAST_GOOD, RecordStore
from tests.support import CRAB
from tests.web.meeting import pinned, post, record_of
from tests.web.reading import text_of, words_in

MEETING = f"/stock/{CRAB}/meeting"


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "_meetings" / "open"


def test_every_page_that_lacks_a_damaged_record_says_so_and_the_last_good_one_is_restored(
    phone, chair, folder, run, tmp_path
):
    first = pinned(chair, title="First")
    post(chair, "decide", pin=first["id"], reasons="Typed since")
    pinned(chair, title="Lost")
    post(phone, "propose", proposer="Still waiting")
    (folder / "000003.json").write_text("{", encoding="utf-8")

    assert "so this briefing lacks its pins" in words_in(chair.get(f"{MEETING}/briefing.html").text)
    assert "added to it are missing" in text_of(phone, f"/stock/{CRAB}/sandbox?panel=options")
    assert "last good version" in text_of(chair, f"/stock/{CRAB}/present")
    assert "last good version" in chair.get("/meeting/minutes").text
    status, _output, errors = run(f"brief {CRAB} --data-dir", tmp_path, "--output", tmp_path / "brief.html")
    assert status == 2
    assert "000003.json" in errors
    assert "damaged" in post(chair, "decide", reasons="Too soon").json["error"]

    assert "Restore the last good version" in text_of(chair, MEETING)
    assert post(chair, "reopen", name=LAST_GOOD).status_code == 200
    record = record_of(chair)
    assert record["pins"] == [first]
    assert (record["decisions"][0]["pin"], record["decisions"][0]["reasons"]) == (first["id"], "Typed since")
    assert chair.get(f"{MEETING}/inbox").json["count"] == 1


def test_words_outlast_the_damaged_version_that_they_amend_and_that_file_is_kept(chair, folder):
    first = pinned(chair)
    post(chair, "decide", pin=pinned(chair)["id"], dissent="Typed last")
    (folder / "000002.json").write_bytes(b"half a file")
    post(chair, "reopen", name=LAST_GOOD)
    record = record_of(chair)
    assert record["pins"] == [first]
    assert (record["decisions"][0]["pin"], record["decisions"][0]["dissent"]) == (None, "Typed last")
    assert b"half a file" in [file.read_bytes() for file in (folder.parent / "closed").iterdir()]


def test_stray_files_are_neither_read_nor_deleted(chair, folder):
    first = pinned(chair)
    strays = [folder / name for name in ("2024.json", "20240301.json", "000001 copy.json", "../closed/2024.json")]
    (folder.parent / "closed").mkdir()
    for file in strays:
        file.write_text("[]", encoding="utf-8")
    assert "Scenarios pinned for this stock: 1" in text_of(chair, MEETING)
    assert record_of(chair)["pins"] == [first]
    for _ in range(5):
        pinned(chair)
    assert len(record_of(chair)["pins"]) == 6
    assert all(file.exists() for file in strays)


def test_typing_writes_no_pins_and_the_folder_holds_a_few_records_at_most(chair, folder, tmp_path):
    pinned(chair)
    records = RecordStore(tmp_path)
    (pin,) = records.record().pins
    pins = tuple(pin.model_copy(update={"id": f"p{number}"}) for number in range(MOST_PINS))
    for count in range(MOST_PINS - 6, MOST_PINS + 1):
        records.change(lambda record, count=count: record.model_copy(update={"pins": pins[:count]}))
    for number in range(60):
        records.change(lambda record, number=number: record.model_copy(update={"title": f"Draft {number}"}))
    post(chair, "decide", reasons="Typed last")
    files = sorted(folder.iterdir())
    assert files[-1].stat().st_size < 1000
    assert len(files) <= 54
    assert sum(file.stat().st_size for file in files) < 4.1 * len(chair.get("/meeting/record.json").data)
    record = record_of(chair)
    assert (record["title"], len(record["pins"]), record["decisions"][0]["reasons"]) == ("Draft 59", 100, "Typed last")
    assert "holds 100 of these at most" in post(chair, "pin", title="One more").json["error"]
