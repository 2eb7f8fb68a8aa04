"""A long meeting: the CPU time of an autosave and of the chair's poll, at the stated limits and at a tenth of them.

Requests go straight to the app, so the time is the server's alone. The two sizes take turns, and medians are compared.
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import count
from pathlib import Path
from statistics import median
from unittest.mock import patch

from benchmarks.report import Target, report
from pafdash.meeting import inbox
from pafdash.meeting.record import MOST_OPTIONS, MOST_PINS
from pafdash.meeting.record_store import FOLDER
from pafdash.views.components.forms import FORM_FIELD
from pafdash.web import access
from pafdash.web.app import create_app
from tests.support import CRAB

MEETING = f"/stock/{CRAB}/meeting"
ROUNDS = 60  # more than the versions that are kept, so that the folder reaches its full size


class Meeting:
    """One with this many pins, added options and waiting proposals, each on a scenario of its own."""

    def __init__(self, folder: Path, size: int) -> None:
        self.folder = folder
        self.numbers = count()
        self.etag = ""
        self.enter()
        (folder / "data").mkdir(parents=True)
        self.chair = create_app(folder / "data", room_address="").server.test_client()
        self.chair.get(access.owner_link("/"))
        self.digest = self.chair.get(f"/api/v1/stocks/{CRAB}/advice").json["digest"]
        with patch.multiple(inbox, EACH_MINUTE=size, ALL_EACH_MINUTE=size):
            for number in range(size):
                query = f"biomass={30000 + 100 * number}"
                self.post("pin", query, title=f"Scenario {number}")
                self.post("propose", query, proposer=f"Fleet {number}", figure=str(9000 + number))
                self.post("add-option", query, figure=str(9000 + number))
        self.post("decide", pin="0" * 12, figure="tac:9000")

    def enter(self) -> None:
        os.environ["PAFDASH_CACHE_DIR"] = str(self.folder / "cache")

    def post(self, action: str, query: str = "", **fields: str) -> None:
        sent = {"id": f"{next(self.numbers):012}", "digest": self.digest, FORM_FIELD: access.form_key()}
        reply = self.chair.post(f"{MEETING}/{action}?{query}", data=sent | fields, headers={"X-Pafdash": "1"})
        assert reply.status_code == 200, reply.json

    def autosave(self) -> None:
        typing = {"base.reasons": "", "typing.reasons": "0" * 12}
        self.post("decide", reasons=f"The survey may be high ({next(self.numbers)}).", **typing)

    def poll(self, expected: int) -> None:
        """As a browser makes it, naming the list that it has."""
        headers = {"Accept-Encoding": "gzip, deflate, br", "If-None-Match": self.etag}
        reply = self.chair.get(f"{MEETING}/inbox", headers=headers)
        assert reply.status_code == expected or not self.etag
        self.etag = reply.headers["ETag"]

    def folder_megabytes(self) -> float:
        return sum(file.stat().st_size for file in (self.folder / "data" / FOLDER).rglob("*.json")) / 1e6


def cpu_ms(request: Callable[..., None], *arguments: int) -> float:
    started = time.process_time()
    request(*arguments)
    return 1000 * (time.process_time() - started)


def main() -> int:
    assert MOST_PINS == MOST_OPTIONS == inbox.MOST_WAITING
    with tempfile.TemporaryDirectory() as folder:
        long, short = (Meeting(Path(folder, str(size)), size) for size in (MOST_PINS, MOST_PINS // 10))
        times: dict[Meeting, list[tuple[float, ...]]] = {long: [], short: []}
        for _round in range(ROUNDS):
            for meeting, found in times.items():
                meeting.enter()
                found.append((cpu_ms(meeting.autosave), cpu_ms(meeting.poll, 200), cpu_ms(meeting.poll, 304)))
        print(f"The record's folder at {MOST_PINS} pins: {long.folder_megabytes():.1f} MB")
    names = ("An autosave", "The chair's poll, just after a change", "The chair's poll, with nothing changed")
    at_limit, at_a_tenth = ([median(column) for column in zip(*found, strict=True)] for found in times.values())
    pairs = zip(names, at_limit, at_a_tenth, strict=True)
    return report(*(Target(f"{name} (ms, 100 ÷ 10)", large, small, at_most=3) for name, large, small in pairs))


if __name__ == "__main__":
    sys.exit(main())
