"""A full hall follows a presenter, on loopback: `python -m benchmarks.hall [gunicorn] [waitress] [--phones N]`.

It starts each server itself, and takes about five minutes for both. Linux only.
"""

import argparse
import asyncio
import os
import random
import re
import resource
import statistics
import sys
import tempfile
import time
from collections import deque
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from dataclasses import dataclass
from urllib.parse import urlsplit

from benchmarks.crowd import View, WrongError
from benchmarks.phones import STOCK, Browser, Phone, stalled_download
from benchmarks.report import Target, report
from pafdash.views.components.forms import FORM_FIELD
from tests.support import ON_WAITRESS, running

PHONES = {"gunicorn": 1000, "waitress": 75}
FEW = 10
STALLED = 50
CHANGES = 20
SECONDS_BETWEEN_CHANGES = (2.5, 3.5)
JOINS_A_SECOND = 20
_RENEWAL_SECONDS = 30  # gunicorn gives up on a stalled download after a minute


@dataclass(frozen=True)
class Outcome:
    follow_ms: float  # the 95th percentile
    faultless: bool


class Chair:
    def __init__(self, port: int) -> None:
        self._browser = Browser(port, {"Content-Type": "application/x-www-form-urlencoded"})
        self._form = b""

    async def sign_in(self, owner_url: str) -> None:
        reply = await self._browser.ask(f"/?{urlsplit(owner_url).query}")
        self._browser.headers["Cookie"] = reply.headers["set-cookie"].partition(";")[0]
        page = (await self._browser.ask(f"/stock/{STOCK}/workbench")).text
        key = re.findall(r"key&quot;: &quot;([\w-]+)", page)[0]
        self._form = f"{FORM_FIELD}={key}".encode()

    async def show(self, biomass_t: int) -> None:
        await self._browser.ask(f"/stock/{STOCK}/meeting/show?biomass={biomass_t}", self._form)

    async def collect_proposals(self) -> None:
        while True:
            with suppress(WrongError, OSError):  # the page tries again too
                await self._browser.ask(f"/stock/{STOCK}/meeting/inbox")
            await asyncio.sleep(2)


@contextmanager
def room(server: str) -> Iterator[dict[str, str]]:
    command = ON_WAITRESS if server == "waitress" else (sys.executable, "-m", "pafdash", "serve")
    with tempfile.TemporaryDirectory() as cache, tempfile.TemporaryDirectory() as data:
        settings = {"PAFDASH_ROOM": "yes", "PAFDASH_CACHE_DIR": cache, "PAFDASH_DATA_DIR": data}
        with running(command=command, env=os.environ | settings) as (_process, printed):
            yield printed


@asynccontextmanager
async def stalled_downloads(port: int) -> AsyncIterator[None]:
    """Each is replaced before a server would give up on it, so that there are never fewer."""
    downloads = deque([await asyncio.to_thread(stalled_download, port) for _ in range(STALLED)])

    async def renew() -> None:
        while True:
            await asyncio.sleep(_RENEWAL_SECONDS / STALLED)
            downloads.append(await asyncio.to_thread(stalled_download, port))
            downloads.popleft().close()

    async with asyncio.TaskGroup() as group:
        renewing = group.create_task(renew())
        yield
        renewing.cancel()
    for download in downloads:
        download.close()


async def meeting(port: int, chair: Chair, count: int) -> Outcome:
    """A phone has dropped if it could not join, missed a change, or ever said that it had stopped following."""
    chance = random.Random(count)
    first, *changes = chance.sample(range(30_000, 90_000), CHANGES + 1)
    _worked_out_now = View(STOCK, "/sandbox", first).tac_t
    phones = [Phone(Browser(port, {"Accept-Language": chance.choice(("en-CA", "fr-CA"))})) for _ in range(count)]
    shown_at = {}

    async def attend(place: int, phone: Phone) -> None:
        await asyncio.sleep(place / min(count, JOINS_A_SECOND))
        try:
            async with asyncio.timeout(60):
                await phone.join(first)
        except (WrongError, OSError) as error:
            phone.faults.append(repr(error))
        tasks.append(group.create_task(phone.follow()))

    await chair.show(first)
    await asyncio.sleep(1)
    async with asyncio.TaskGroup() as group:
        tasks = [group.create_task(chair.collect_proposals())]
        await asyncio.gather(*(attend(place, phone) for place, phone in enumerate(phones)))
        held = sum(phone.browser.held() for phone in phones)
        print(f"{count:,} phones have joined, and hold {held:,} connections.", flush=True)
        for biomass_t in changes:
            await asyncio.sleep(chance.uniform(*SECONDS_BETWEEN_CHANGES))
            shown_at[biomass_t] = time.monotonic()
            await chair.show(biomass_t)
        await asyncio.sleep(5)
        for task in tasks:
            task.cancel()
    for phone in phones:
        phone.browser.close()

    lags = [at - shown_at[value] for phone in phones for value, at in phone.seen if value in shown_at]
    joins = [phone.seconds_to_answer for phone in phones if phone.seconds_to_answer]
    dropped = sum(bool(phone.faults) or [value for value, _ in phone.seen] != [first, *changes] for phone in phones)
    faults = [fault for phone in phones for fault in phone.faults]
    print(f"  Dropped or wrong: {dropped}", *sorted(set(faults))[:3])
    print(f"  To follow (ms): median {_percentile(lags, 50):,.0f}, 95th {_percentile(lags, 95):,.0f}")
    print(f"  To the first answer (ms): median {_percentile(joins, 50):,.0f}, 95th {_percentile(joins, 95):,.0f}")
    print(f"  A join fetches {statistics.median(phone.joining_bytes for phone in phones) / 1000:,.0f} kB", flush=True)
    return Outcome(_percentile(lags, 95), not dropped)


def _percentile(seconds: list[float], rank: int) -> float:
    return 1000 * statistics.quantiles(seconds, n=100, method="inclusive")[rank - 1]


async def hall(server: str, printed: dict[str, str], count: int) -> int:
    print(f"On {server}, with {STALLED} stalled downloads and {CHANGES} changes:")
    port = int(urlsplit(printed["url"]).port or 0)
    chair = Chair(port)
    await chair.sign_in(printed["owner_url"])
    async with stalled_downloads(port):
        few = await meeting(port, chair, FEW) if server == "gunicorn" else None
        full = await meeting(port, chair, count)
    if not few:
        return int(not full.faultless)
    name = f"95th percentile to follow, {count:,} phones ÷ {FEW} (ms)"
    missed = report(Target(name, full.follow_ms, few.follow_ms, at_most=2))
    return int(missed or not (few.faultless and full.faultless))


def main() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("servers", nargs="*", default=list(PHONES))
    parser.add_argument("--phones", type=int)
    given = parser.parse_args()
    print(f"Load average at the start: {os.getloadavg()[0]:.1f}")
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    statuses = []
    for server in given.servers:
        resource.setrlimit(resource.RLIMIT_NOFILE, (1024, limits[1]))  # the server starts with what a laptop gives it
        with room(server) as printed:
            resource.setrlimit(resource.RLIMIT_NOFILE, (limits[1], limits[1]))
            statuses.append(asyncio.run(hall(server, printed, given.phones or PHONES[server])))
    return max(statuses)


if __name__ == "__main__":
    raise SystemExit(main())
