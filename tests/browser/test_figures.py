"""A page's first picture, against what Plotly then draws; and the placer of labels, on seeded figures."""

import numpy as np
import pytest

from pafdash.locale import translator
from pafdash.messages import TONNES
from pafdash.policy.zones import ReferencePoints
from pafdash.views.figures.drawing import Drawing, value_axis
from tests.browser.driving import DESKTOP, PHONE, Tab

# What a reader sees of the first figure, in pixels from the top of the page.
_SEEN = """([lines, ticks]) => {
    const figure = document.querySelector("main paf-figure:has(.sketch)");
    const shown = (selector) => [...figure.querySelectorAll(selector)].filter((part) => part.getClientRects().length);
    const middle = ({ left, top, width, height }) => [left + width / 2, top + scrollY + height / 2];
    const place = (words) => [words.textContent, middle(words.getBoundingClientRect())];
    function ends(line) {
        const points = [0, line.getTotalLength()].map((length) => line.getPointAtLength(length));
        return points.map((point) => point.matrixTransform(line.getScreenCTM())).map(({ x, y }) => [x, y + scrollY]);
    }
    const labels = shown(".labels text").map(place);
    return { ends: shown(lines).flatMap(ends), ticks: shown(ticks).map(place), labels };
}"""
_SKETCH = [".sketch path[data-traces]:not(.dots, .filled)", ".sketch-x > *, .sketch-y > *"]
_PLOTLY = [".scatterlayer .js-line", ".xtick text, .ytick text"]


@pytest.mark.parametrize(
    ("address", "size"),
    [
        ("/stock/ess-shrimp?lang=fr", PHONE),
        ("/stock/ess-shrimp/sandbox?ssb=9000", DESKTOP),
        ("/stock/sgsl-crab", DESKTOP),
        ("/stock/sgsl-crab/sandbox?lang=fr", PHONE),
        ("/stock/sgsl-crab/rules", PHONE),
    ],
)
def test_plotly_takes_over_from_the_first_picture_without_a_jump(browser, site, address, size):
    tab = Tab(browser, site, size)
    held = []
    tab.page.route("**/*plotly*.js*", lambda route: held.append(route))
    with tab.page.expect_request("**/*plotly*.js*"):
        tab.page.goto(site + address, wait_until="commit")
    tab.page.wait_for_selector("main .labels text")
    first = tab.page.evaluate(_SEEN, _SKETCH)
    assert not tab[".js-plotly-plot"].count()

    held[0].continue_()
    later = tab.settled().page.evaluate(_SEEN, _PLOTLY)
    tab.page.context.close()
    assert first["ends"]
    for end in first["ends"]:
        assert np.hypot(*np.subtract(later["ends"], end).T).min() < 1
    for part, most_px in (("labels", 0.5), ("ticks", 4)):
        assert [text for text, _place in sorted(first[part])] == [text for text, _place in sorted(later[part])]
        before, after = ([place for _text, place in sorted(seen[part])] for seen in (first, later))
        assert np.abs(np.subtract(before, after)).max() < most_px


@pytest.mark.parametrize(
    "address",
    [
        "ess-shrimp",
        "ess-shrimp/sandbox",
        "sgsl-crab",
        "sgsl-crab/sandbox",
        "sgsl-crab/outlook",
        "sgsl-crab/rules",
        "nl-crab",
        "two-bays",
    ],
)
def test_a_landing_page_has_its_picture_with_no_script(browser, site, address):
    page = browser.new_page(viewport=PHONE, java_script_enabled=False)
    page.goto(f"{site}/stock/{address}")
    area = page.locator("main .sketch-area").first
    assert area.is_visible()
    assert min(area.bounding_box()["width"], area.bounding_box()["height"]) > 100
    assert page.locator("main .sketch-x > :visible").count() >= 2
    page.context.close()


def _crowded_figure(random):
    """Zones with reference points that may be close together, a few named lines, and a named point."""
    _ = translator(str(random.choice(["en", "fr"])))
    drawing = Drawing(_, value_axis(_, None, (0, 100_000)), value_axis(_, None, (0, 0.6), percent=True))
    lrp = random.uniform(5_000, 40_000)
    drawing.zones("x", ReferencePoints(lrp, lrp + random.uniform(2_000, 40_000)), TONNES)
    reference = random.uniform(0.1, 0.5)
    drawing.removal_reference(reference, reference)
    for number in range(random.integers(1, 5)):
        levels = np.sort(random.uniform(0, 100_000, 4)).tolist()
        drawing.trace(levels, np.sort(random.uniform(0, 0.5, 4)).tolist(), mode="lines")
        drawing.label_trace(f"Rule number {number}")
    drawing.label("Your scenario", random.uniform(0, 100_000), random.uniform(0, 0.5), bold=True)
    return drawing.finish("published")


_PLACE = """([figure, width, height]) => {
    const { plotting, placer } = pafdash;
    const overlay = document.querySelector(".labels");
    const font = { size: 12, family: getComputedStyle(overlay).fontFamily };
    const frame = plotting.frameOf({ left: 0, top: 0, width, height }, figure.layout, font);
    plotting.showLabels(overlay, placer(figure, frame)(), frame);
    const { x, y } = overlay.getBoundingClientRect();
    const boxes = [...overlay.querySelectorAll("text")].map((words) => words.getBoundingClientRect());
    return boxes.map(({ left, top, right, bottom }) => [left - x, top - y, right - x, bottom - y]);
}"""


def test_every_label_gets_a_spot_of_its_own_inside_the_plot(visit):
    page = visit("/stock/ess-shrimp").page
    random = np.random.default_rng(21)
    for _case in range(40):
        figure = _crowded_figure(random)
        width = random.uniform(280, 900)
        height = random.uniform(220, 420)
        boxes = np.array(page.evaluate(_PLACE, [figure, width, height]))
        assert len(boxes) == len(figure["layout"]["meta"]["labels"])
        assert boxes.min() > -1
        assert (boxes[:, 2:] < [width + 1, height + 1]).all()
        shared = np.minimum(boxes[:, None, 2:], boxes[:, 2:]) - np.maximum(boxes[:, None, :2], boxes[:, :2])
        assert ((shared > 0).all(axis=2) == np.eye(len(boxes))).all()
