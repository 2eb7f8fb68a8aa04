"""Compares the sandbox with a plain Dash app on a slow link: `python -m benchmarks.sandbox`.

Both run under the same gunicorn settings, in the same Chromium, with an empty cache, and are timed by the
same script, up to the end of the frame that shows the new text.
"""

import json
import os
import sys
from statistics import median
from urllib.parse import urlencode

import tomli_w
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.report import Target, report
from pafdash.rules.custom import pack_rule
from tests.support import launch_chromium, served

LINK = {"offline": False, "latency": 150, "downloadThroughput": 1.6e6 / 8, "uploadThroughput": 750e3 / 8}
VISITS = 5
# Each is on another step of the rule than the one before, so every move changes both apps' advice.
LEVELS = [8000, 13500, 10000, 20000, 6500, 11800] * 5

_STOPWATCH = """
window.times = { first: null, moves: [] };
let shown = "", moved = null;
const afterPaint = (note) => requestAnimationFrame(() => {
    const channel = new MessageChannel();
    channel.port1.onmessage = () => note(performance.now());
    channel.port2.postMessage(0);
});
addEventListener("input", () => (moved = performance.now()), true);
new MutationObserver(() => {
    const text = document.getElementById("answer")?.textContent ?? "";
    if (text === shown || !/\\d/.test(text)) return;
    const [since, first] = [moved, !shown];
    shown = text;
    afterPaint((now) => (first ? (times.first = now) : times.moves.push(now - since)));
}).observe(document, { subtree: true, childList: true, characterData: true });
"""


def first_visit(browser: Browser, url: str) -> tuple[Page, float]:
    page = browser.new_page(viewport={"width": 1920, "height": 1080})
    network = page.context.new_cdp_session(page)
    network.send("Network.enable")
    network.send("Network.emulateNetworkConditions", LINK)
    page.add_init_script(_STOPWATCH)
    page.goto(url, wait_until="commit")
    page.wait_for_function("() => window.times?.first", timeout=120_000, polling=200)
    painted = page.evaluate("performance.getEntriesByName('first-contentful-paint')[0]?.startTime ?? 0")
    return page, max(page.evaluate("times.first"), painted)


def drag_ms(page: Page) -> float:
    page.wait_for_selector(".js-plotly-plot .scatterlayer", state="attached", timeout=120_000)
    page.wait_for_timeout(1000)
    box = page.locator("#slider-ssb").bounding_box()
    assert box
    page.mouse.move(box["x"] + box["width"] * 20359 / 30000, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.wait_for_timeout(1000)
    page.evaluate("times.moves = []")
    for count, level in enumerate(LEVELS, 1):
        page.mouse.move(box["x"] + box["width"] * level / 30000, box["y"] + box["height"] / 2)
        page.wait_for_function(f"() => times.moves.length >= {count}", polling=200)
        page.wait_for_timeout(200)
    return float(median(page.evaluate("times.moves")))


def measure(browser: Browser, url: str, visits: int = VISITS) -> tuple[float, float]:
    firsts = []
    for visit in range(visits):
        page, first_ms = first_visit(browser, url)
        firsts.append(first_ms)
        if visit < visits - 1:
            page.context.close()
    moves_ms = drag_ms(page)
    page.context.close()
    return median(firsts), moves_ms


def long_rule() -> str:
    """Thirty steps on shrimp, each of which depends on the spawning stock, so that a drag works them all out."""
    formulas = [
        "line({0}, 0, 0, lrp, 0.9 * lrp, 3 * usr, 3 * usr)",
        "ifelse({0} > usr, {0}, 0.98 * {0})",
        "max({0} * exp(-0.01), 0.1 * median(ssb, 3))",
        "min(sqrt({0} ^ 2), 3 * mean(ssb, 5))",
    ]
    steps = {"s0": "ssb"} | {f"s{place + 1}": formulas[place % 4].format(f"s{place}") for place in range(27)}
    steps |= {"rate": "by_zone(0.02, 0.1, 0.15)", "tac": "rate * s27"}
    return tomli_w.dumps({"steps": steps})


def main() -> int:
    plain_app = (sys.executable, "-m", "benchmarks.plain_dash")
    formulas = {"rule": "custom", "rule.file": pack_rule(long_rule())}
    with (
        served() as ours,
        served(command=plain_app) as plain,
        served(command=plain_app, env=os.environ | {"RULE": json.dumps(formulas)}) as plain_formulas,
        sync_playwright() as playwright,
    ):
        browser = launch_chromium(playwright)
        our_first, our_move = measure(browser, f"{ours}/stock/ess-shrimp/sandbox")
        plain_first, plain_move = measure(browser, plain)
        _, our_long_move = measure(browser, f"{ours}/stock/ess-shrimp/sandbox?{urlencode(formulas)}", visits=1)
        _, plain_long_move = measure(browser, plain_formulas, visits=1)
    return report(
        Target("Input to updated advice (ms), plain Dash ÷ pafdash", plain_move, our_move, at_least=20),
        Target("The same on a 30-step rule in formulas", plain_long_move, our_long_move, at_least=20),
        Target("First answer (ms), plain Dash ÷ pafdash", plain_first, our_first, at_least=10),
    )


if __name__ == "__main__":
    raise SystemExit(main())
