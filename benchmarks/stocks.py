"""What a request costs with 200 stocks and with five: `python -m benchmarks.stocks`. It takes about a minute."""

import itertools
import os
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

from benchmarks.report import Target, report
from pafdash.advice.catalogue import built_in_ids
from pafdash.packs.audience import Audience
from pafdash.paths import bundled
from tests.support import CRAB, SHRIMP, running

FEW = len(built_in_ids())
MANY = 200
TURNS = 100
# The server has not seen an address with a new `{number}`, and so cannot replay its reply.
REQUESTS = {
    "A sandbox": "/stock/sgsl-crab/sandbox?biomass={number}",
    "A sandbox, asked for before": "/stock/sgsl-crab/sandbox",
    "A status page": "/stock/sgsl-crab?biomass={number}",
    "Advice": "/api/v1/stocks/sgsl-crab/advice?biomass={number}",
    "Advice, asked for before": "/api/v1/stocks/sgsl-crab/advice",
}
_numbers = itertools.count(30_000)


def data_folder(parent: Path, more: int) -> Path:
    """The user's own copy of the crab pack, in place of the built-in one, and that many more stocks. All are public."""
    folder = parent / str(more)
    shutil.copytree(bundled("data") / CRAB, folder / CRAB)
    for number in range(more):
        shutil.copytree(bundled("data") / SHRIMP, folder / f"own-{number}")
    for pack in list(folder.iterdir()):
        Audience(folder).set_private(pack.name, own=True, private=False)
    return folder


def timer(url: str, cookie: str = "") -> Callable[[str], float]:
    """Gives the milliseconds that an address takes."""
    connection = HTTPConnection(urlsplit(url).netloc)

    def time_of(address: str) -> float:
        start = time.perf_counter()
        connection.request("GET", address.format(number=next(_numbers)), headers={"Cookie": cookie})
        reply = connection.getresponse()
        reply.read()
        if reply.status != 200:
            raise SystemExit(f"{reply.status} from {address}")
        return 1000 * (time.perf_counter() - start)

    return time_of


def owner_cookie(owner_url: str) -> str:
    link = urlsplit(owner_url)
    connection = HTTPConnection(link.netloc)
    connection.request("GET", f"{link.path}?{link.query}")
    return connection.getresponse().headers["Set-Cookie"].partition(";")[0]


def medians(servers: list[dict[str, str]], address: str, signed_in: bool = False, turns: int = TURNS) -> list[float]:
    timers = [timer(each["url"], owner_cookie(each["owner_url"]) if signed_in else "") for each in servers]
    times = [[time_of(address) for time_of in timers] for _ in range(turns)]
    return [statistics.median(each) for each in zip(*times, strict=True)]


def main() -> int:
    with tempfile.TemporaryDirectory() as scratch:
        os.environ |= {"PAFDASH_CACHE_DIR": scratch, "PAFDASH_WORKERS": "1"}
        with (
            running("--data-dir", data_folder(Path(scratch), MANY - FEW)) as (_, many),
            running("--data-dir", data_folder(Path(scratch), 0)) as (_, few),
        ):
            found = {name: medians([many, few], address) for name, address in REQUESTS.items()}
            found["A sandbox, with the key"] = medians([many, few], REQUESTS["A sandbox"], signed_in=True)
            medians([many], "/", turns=1)
            listing = medians([many, few], "/", signed_in=True, turns=9)
    print("The overview, which lists every stock (ms): {:,.0f} and {:,.0f} (no target)".format(*listing))
    return report(
        *(Target(f"{name}, {MANY} stocks ÷ {FEW} (ms)", slow, fast, at_most=2) for name, (slow, fast) in found.items())
    )


if __name__ == "__main__":
    raise SystemExit(main())
