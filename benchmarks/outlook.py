"""Compares a drag of the outlook's catch with a plain Dash app on a slow link: `python -m benchmarks.outlook`.

Both project Gulf crab for five years on 5,000 draws. One script times both, from the slider's event to the end of the
first frame that shows the new sentence and the new fan.
"""

import sys

from playwright.sync_api import Browser, sync_playwright

from benchmarks.report import Target, report
from benchmarks.sandbox import first_visit, move_ms
from tests.support import launch_chromium, served

MOST_T = 34000
# No catch comes twice, since the page remembers the plans that it has run.
CATCHES_T = [4300 + (7 * move % 30) * 830 for move in range(30)]

_STOPWATCH = """
window.times = { moves: [] };
const shown = () => [
    document.getElementById("answer")?.textContent,
    document.querySelector("#figure-fan .filled, #fan .js-fill")?.getAttribute("d"),
];
let before = null, since = null;
addEventListener("input", () => ([before, since] = [shown(), performance.now()]), true);
new MutationObserver(() => {
    if (!before || shown().some((now, part) => now === before[part])) return;
    const start = since;
    before = null;
    requestAnimationFrame(() => {
        const channel = new MessageChannel();
        channel.port1.onmessage = () => times.moves.push(performance.now() - start);
        channel.port2.postMessage(0);
    });
}).observe(document, { subtree: true, childList: true, characterData: true, attributes: true });
"""


def drag_ms(browser: Browser, url: str) -> float:
    stops = [catch_t / MOST_T for catch_t in CATCHES_T]
    return move_ms(first_visit(browser, url, _STOPWATCH), "#slider-catch", 16264 / MOST_T, stops)


def main() -> int:
    plain_app = (sys.executable, "-m", "benchmarks.plain_outlook")
    with served() as ours, served(command=plain_app) as plain, sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        our_move = drag_ms(browser, f"{ours}/stock/sgsl-crab/outlook")
        plain_move = drag_ms(browser, plain)
    return report(
        Target("Catch to updated sentence and fan (ms), plain Dash ÷ pafdash", plain_move, our_move, at_least=10)
    )


if __name__ == "__main__":
    raise SystemExit(main())
