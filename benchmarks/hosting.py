"""The server under load, on loopback: `python -m benchmarks.hosting [crowd] [memory] [api]`. Linux only."""

import json
import os
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.client import HTTPException
from pathlib import Path

from benchmarks.crowd import View, Visitor, WrongError, any_view
from benchmarks.report import Target, report
from pafdash.packs.audience import Audience
from pafdash.packs.changes import Changes, History
from pafdash.paths import bundled
from pafdash.web import access
from pafdash.web.app import create_app
from tests.support import running, served

VISITORS = 300
READING_SECONDS = 15
TURN_SECONDS = 30
TURNS = 8
REQUESTS = 100_000
READINGS = 10
_FIT = "/stock/sgsl-crab/workbench/{action}?estimator=spatial-depletion&fit.size=full&fit.seed={seed}"
_EMPTY_APP = """
import sys, json, flask
from pafdash.web.serving import address_of, listen, run
app = flask.Flask("empty")
app.get("/")(lambda: "")
print(json.dumps({"url": address_of(listener := listen("127.0.0.1", 0))}, indent=1), flush=True)
run(app, listener)
"""
_NEW_EACH_TIME = 'n = 0; request = function() n = n + 1; return wrk.format(nil, wrk.path .. "?ssb=%d." .. n) end'


@contextmanager
def hosted() -> Iterator[tuple[int, str]]:
    """`pafdash serve` with an empty cache, and a data folder in use: a published stock, and a save over a pack."""
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder, "data")
        os.environ |= {"PAFDASH_CACHE_DIR": folder, "PAFDASH_DATA_DIR": str(data)}
        shutil.copytree(bundled("data") / "sgsl-crab", data / "own")
        Audience(data).set_private("own", own=True, private=False)
        History(data, "ess-shrimp").save(Changes(), 0)
        with running() as (server, printed):
            yield server.pid, printed["url"]


@dataclass
class Scientist:
    """Keeps a full-size spatial fit running, by starting another whenever one ends."""

    browser: Visitor
    seed: int = 0
    finished: int = 0
    seen: list[bool] = field(default_factory=list)  # whether it was running, at each look

    def __post_init__(self) -> None:
        client = create_app().server.test_client()
        client.get(access.owner_link("/"))
        cookie = client.get_cookie(access.cookie_name())
        assert cookie
        cookies = f"{cookie.key}={cookie.value}; pafdash_browser={'0' * 32}"
        self.browser.headers |= {"Cookie": cookies, "X-Pafdash": "1", "X-Pafdash-Key": access.form_key()}

    def fit_until(self, end: float) -> None:
        state = "none"
        while time.monotonic() < end:
            starting = state in ("none", "done")
            self.seed += starting
            self.finished += state == "done"
            state = self._ask("run" if starting else "status")
            time.sleep(0.3)
            self.seen.append(state == "running")
        self._ask("cancel")

    def _ask(self, action: str) -> str:
        address = _FIT.format(action=action, seed=self.seed)
        reply = json.loads(self.browser.ask(address, None if action == "status" else {}))
        if reply["state"] == "failed":
            raise SystemExit(f"The spatial fit failed: {reply['words']}")
        return str(reply["state"])


def crowd() -> int:
    """Every visitor is there throughout. The fit runs in every other turn, so each side has two minutes."""
    chance = random.Random(1)
    pages = list[tuple[float, float]]()
    errors = list[str]()
    plans = [list(_plan(chance)) for _ in range(VISITORS)]

    def visit(plan: list[tuple[float, View]], visitor: Visitor) -> None:
        for due, view in plan:
            time.sleep(max(0, start + due - time.monotonic()))
            try:
                page = visitor.open(view)
                pages.append((due, time.monotonic() - start - due))  # from when it was due, so a backlog counts
                visitor.load_scripts(page)
                visitor.advice(view)
            except (WrongError, OSError, HTTPException) as error:
                errors.append(repr(error))

    with hosted() as (_server, url), ThreadPoolExecutor(VISITORS) as pool:
        _answers = [view.tac_t for plan in plans for _due, view in plan]  # worked out now, and not under load
        scientist = Scientist(Visitor(url))
        start = time.monotonic() + TURN_SECONDS
        visits = [pool.submit(visit, plan, Visitor(url, chance.choice(("en", "fr")))) for plan in plans]
        for turn in range(TURNS):
            time.sleep(max(0, start + turn * TURN_SECONDS - time.monotonic()))
            if _has_fit(turn):
                scientist.fit_until(start + (turn + 1) * TURN_SECONDS)
        for each in visits:
            each.result()
    print(f"{len(pages):,} pages, {len(errors)} errors or wrong answers.", *errors[:5])
    print(f"A fit was running at {statistics.mean(scientist.seen):.0%} of looks, and {scientist.finished} finished.")
    print(f"While the server was cold: {_percentile([took for due, took in pages if due < 0], 95):,.0f} ms at the 95th")
    sides = [[took for due, took in pages if due >= 0 and _has_fit(due // TURN_SECONDS) == on] for on in (True, False)]
    print("Median page, with a fit and without (ms):", *(f"{_percentile(side, 50):.1f}" for side in sides))
    slow, usual = (_percentile(side, 95) for side in sides)
    missed = report(Target("95th percentile of a page, with a fit ÷ without (ms)", slow, usual, at_most=3))
    return missed or bool(errors)


def _plan(chance: random.Random) -> Iterator[tuple[float, View]]:
    """It starts a turn early, so that neither side pays for the server's first pages."""
    due = float(-TURN_SECONDS)
    while (due := due + chance.expovariate(1 / READING_SECONDS)) < TURNS * TURN_SECONDS:
        yield due, any_view(chance, share_new=0.1)


def _has_fit(turn: float) -> bool:
    return turn % 4 in (1, 2)  # so that a drift favours neither side


def _percentile(seconds: list[float], rank: int) -> float:
    return 1000 * statistics.quantiles(seconds, n=100)[rank - 1]


def memory() -> int:
    """Frames, regions and advice alike. One page in 25 is new: enough to fill the replays and turn them over."""
    chance = random.Random(2)
    readings = []

    def visit(view: View) -> None:
        visitor.open(view)
        visitor.advice(view)

    with hosted() as (server, url), ThreadPoolExecutor(4) as pool:
        visitor = Visitor(url)
        for _ in range(READINGS):
            list(pool.map(visit, [any_view(chance, 0.04) for _ in range(-(-REQUESTS // READINGS // 3))]))
            readings.append(_workers_megabytes(server))
    print(f"Both web workers, after each {REQUESTS // READINGS:,} requests (MB):", *(f"{mb:.0f}" for mb in readings))
    return report(Target("Memory at the end ÷ halfway (MB)", readings[-1], readings[READINGS // 2 - 1], at_most=1.05))


def _workers_megabytes(server: int) -> float:
    workers = Path(f"/proc/{server}/task/{server}/children").read_text(encoding="ascii").split()
    pages = sum(int(Path(f"/proc/{worker}/statm").read_text(encoding="ascii").split()[1]) for worker in workers)
    return pages * os.sysconf("SC_PAGESIZE") / 1e6


def api() -> int:
    """It needs `wrk`. The shrimp rule is the largest. Each figure is the mean of many interleaved turns.

    One turn's rate may be half or twice another's, by how its connections happen to fall between the two workers.
    """
    with hosted() as (_server, url), served(command=(sys.executable, "-c", _EMPTY_APP)) as empty:
        advice = f"{url}api/v1/stocks/ess-shrimp/advice"
        script = Path(os.environ["PAFDASH_CACHE_DIR"], "new.lua")
        turns = []
        for turn in range(25):
            script.write_text(_NEW_EACH_TIME % (12000 + turn), encoding="ascii")
            turns.append([_rate(f"{empty}/"), _rate(f"{advice}?ssb=12000"), _rate("--script", str(script), advice)])
        Visitor(url).advice(View("ess-shrimp", "", 12000))
    bare, repeated, new = map(statistics.mean, zip(*turns, strict=True))
    print(f"Advice never asked for before ÷ an empty route: {new:,.1f} ÷ {bare:,.1f} = {new / bare:.2f} (no target)")
    return report(Target("Advice asked for before ÷ an empty route (requests a second)", repeated, bare, at_least=0.5))


def _rate(*arguments: str) -> float:
    output = subprocess.check_output(["wrk", "-t1", "-c16", "-d2s", "--timeout", "10s", *arguments], text=True)
    if "Non-2xx" in output or "Socket errors" in output:
        raise SystemExit(output)
    time.sleep(0.5)  # for the requests that were left waiting
    return float(re.findall(r"Requests/sec:\s*([\d.]+)", output)[0])


if __name__ == "__main__":
    parts = {part.__name__: part for part in (crowd, memory, api)}
    print(f"Load average at the start: {os.getloadavg()[0]:.1f}")
    raise SystemExit(max([int(parts[name]()) for name in sys.argv[1:] or parts]))
