"""Compares the sandbox with a plain Dash app on a slow link: `python -m benchmarks.sandbox`.

Both run under the same gunicorn settings, in the same Chromium, with an empty cache, and are timed by the
same script, up to the end of the frame that shows the new text, or a plot's first line.
"""

import json
import os
import sys
from collections.abc import Sequence
from statistics import median
from typing import Literal
from urllib.parse import urlencode

import tomli_w
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.report import Target, report
from pafdash.rules.custom import pack_rule
from tests.support import launch_chromium, served

LINK = {"offline": False, "latency": 150, "downloadThroughput": 1.6e6 / 8, "uploadThroughput": 750e3 / 8}
SANDBOX = "/stock/ess-shrimp/sandbox"
VISITS = 7
NOISE = 1.1  # two sets of visits to one server differ by about this much
MOST_T = 30000
# Each is on another step of the rule than the one before, so every move changes both apps' advice.
LEVELS = [8000, 13500, 10000, 20000, 6500, 11800] * 5

_STOPWATCH = """
window.times = { answer: null, plot: null, moves: [] };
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
    afterPaint((now) => (first ? (times.answer = now) : times.moves.push(now - since)));
}).observe(document, { subtree: true, childList: true, characterData: true });
const isInView = (line) => {
    const { width, top } = line.getBoundingClientRect();
    return width > 100 && top < innerHeight && getComputedStyle(line).visibility === "visible";
};
(function lookForPlot() {
    const lines = [...document.querySelectorAll(".sketch path[data-traces], .scatterlayer .js-line")];
    if (!lines.some(isInView)) return requestAnimationFrame(lookForPlot);
    const channel = new MessageChannel();
    channel.port1.onmessage = () => (times.plot = performance.now());
    channel.port2.postMessage(0);
})();
"""


def first_visit(browser: Browser, url: str, stopwatch: str = _STOPWATCH) -> Page:
    page = browser.new_page(viewport={"width": 1920, "height": 1080})
    network = page.context.new_cdp_session(page)
    network.send("Network.enable")
    network.send("Network.emulateNetworkConditions", LINK)
    page.add_init_script(stopwatch)
    page.goto(url, wait_until="commit")
    return page


def first_ms(page: Page, what: Literal["answer", "plot"]) -> float:
    page.wait_for_function(f"() => window.times?.{what}", timeout=120_000, polling=200)
    painted = page.evaluate("performance.getEntriesByName('first-contentful-paint')[0]?.startTime ?? 0")
    return float(max(page.evaluate(f"times.{what}"), painted))


def move_ms(page: Page, slider: str, start: float, stops: Sequence[float]) -> float:
    """The median time of a drag's moves, once all has loaded. Places are shares of the slider's length."""
    page.wait_for_selector(".js-plotly-plot .scatterlayer, #figure-fan .filled", state="attached", timeout=120_000)
    page.wait_for_load_state("networkidle", timeout=120_000)
    page.wait_for_timeout(1000)
    box = page.locator(slider).bounding_box()
    assert box
    middle = box["y"] + box["height"] / 2
    page.mouse.move(box["x"] + box["width"] * start, middle)
    page.mouse.down()
    page.wait_for_timeout(1000)
    page.evaluate("times.moves = []")
    for count, stop in enumerate(stops, 1):
        page.mouse.move(box["x"] + box["width"] * stop, middle)
        page.wait_for_function(f"() => times.moves.length >= {count}", polling=200)
        page.wait_for_timeout(200)
    moves_ms = page.evaluate("times.moves")
    page.context.close()
    return float(median(moves_ms))


def drag_ms(browser: Browser, url: str) -> float:
    return move_ms(first_visit(browser, url), "#slider-ssb", 20359 / MOST_T, [level / MOST_T for level in LEVELS])


def arrivals_ms(browser: Browser, urls: Sequence[str], *parts: Literal["answer", "plot"]) -> list[list[float]]:
    """For each address, the median time to each part. The addresses take turns to be visited."""
    visits: dict[str, list[list[float]]] = {url: [] for url in urls}
    for url in [*urls] * VISITS:
        page = first_visit(browser, url)
        visits[url].append([first_ms(page, part) for part in parts])
        page.context.close()
    return [[median(times) for times in zip(*visits[url], strict=True)] for url in urls]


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
        sandbox = ours + SANDBOX
        (our_answer, our_plot), (plain_answer, plain_plot) = arrivals_ms(browser, [sandbox, plain], "answer", "plot")
        landings = [f"{ours}/stock/ess-shrimp", f"{ours}/stock/sgsl-crab/outlook"]
        (status_plot,), (outlook_plot,) = arrivals_ms(browser, landings, "plot")
        our_move = drag_ms(browser, sandbox)
        plain_move = drag_ms(browser, plain)
        our_long_move = drag_ms(browser, f"{sandbox}?{urlencode(formulas)}")
        plain_long_move = drag_ms(browser, plain_formulas)
    return report(
        Target("Input to updated advice (ms), plain Dash ÷ pafdash", plain_move, our_move, at_least=20),
        Target("The same on a 30-step rule in formulas", plain_long_move, our_long_move, at_least=20),
        Target("First answer (ms), plain Dash ÷ pafdash", plain_answer, our_answer, at_least=10),
        Target("First plot (ms), plain Dash ÷ the sandbox", plain_plot, our_plot, at_least=10),
        Target("The same ÷ the Status page", plain_plot, status_plot, at_least=10),
        Target("The same ÷ the Outlook page", plain_plot, outlook_plot, at_least=10),
    )


if __name__ == "__main__":
    raise SystemExit(main())
