"""The sandbox's first answer on a slow link, beside an earlier commit's: `python -m benchmarks.first_answer COMMIT`."""

import os
import sys

from playwright.sync_api import sync_playwright

from benchmarks.report import Target, report
from benchmarks.sandbox import NOISE, SANDBOX, arrivals_ms
from scripts.compare_release import checked_out
from tests.support import launch_chromium, served


def main(commit: str) -> int:
    with (
        checked_out(commit) as folder,
        served(cwd=folder, env=os.environ | {"PAFDASH_CACHE_DIR": str(folder / "cache")}) as then,
        served() as now,
        sync_playwright() as playwright,
    ):
        (now_ms,), (then_ms,) = arrivals_ms(launch_chromium(playwright), [now + SANDBOX, then + SANDBOX], "answer")
    return report(Target(f"First answer (ms), this checkout ÷ {commit}", now_ms, then_ms, at_most=NOISE))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
