"""Our scripts and styles against Safari 15.4, which is the oldest that Plotly runs on."""

import re

import pytest

from pafdash.exports.contexts import assets
from pafdash.paths import bundled
from tests.browser.compatibility import lacking_in_script, lacking_in_styles

pytestmark = pytest.mark.browser
# What an old Safari does without, and why nothing is lost by that.
HARMLESS = {
    r"\.\w*[fF]ullscreen\w*": "The button is hidden unless `fullscreenEnabled`.",
    r"beforeunload event": "Unsaved text is also sent at `pagehide`.",
    r"css\.properties\.(cursor|resize)\b.*": "A phone has no pointer.",
    r"css\.properties\.(-webkit-tap-highlight-color|forced-color-adjust)\b.*": "Each is for another platform.",
    r"css\.properties\.(align-content\.(start|end)|field-sizing\b.*|hyphens)": "Only spacing differs.",
    r"css\.(at-rules\.container|properties\.container-type\b.*)": "A wide card keeps its narrow layout.",
    r"css\.(at-rules\.page|properties\.(size|break-after\.avoid))": "Printing keeps the browser's own page breaks.",
}


def harmful(lacking):
    return sorted(name for name in lacking if not any(re.fullmatch(pattern, name) for pattern in HARMLESS))


def test_no_script_needs_what_safari_15_4_lacks(support):
    scripts = [file.read_text(encoding="utf-8") for file in sorted(bundled("assets").rglob("*.js"))]
    assert len(scripts) > 20
    assert harmful(lacking_in_script(support, "\n".join(scripts))) == []


def test_no_style_needs_what_safari_15_4_lacks(support):
    assert harmful(lacking_in_styles(support, assets().stylesheet)) == []


def test_the_check_finds_what_is_known_to_be_missing_and_nothing_else(support):
    script = """fetch(url, { signal: AbortSignal.timeout(5) }); corners.with(0, 1).toSpliced(1).at(-1);
        Object.groupBy(structuredClone(rows)); /(?<=a)b/; requestIdleCallback(go); class A { static {} }
        addEventListener("beforeunload", go); addEventListener("pagehide", go); main.requestFullscreen();"""
    assert lacking_in_script(support, script) == {
        *(".timeout", ".with", ".toSpliced", ".groupBy", ".requestFullscreen"),
        *("lookbehind", "requestIdleCallback", "static block", "beforeunload event"),
    }
    styles = """a:has(b) { text-decoration: underline dotted; inset: 0; color: color-mix(in srgb, red, blue) }
        @container (min-width: 1px) { a:user-invalid { width: 5cqw; grid-template-rows: subgrid; & b { top: 0 } } }
        @media (width < 5px) { a { text-wrap: balance; height: 100dvh } }"""
    assert {path.rpartition(".")[2] for path in lacking_in_styles(support, styles)} == {
        *("includes_color-and-style", "color-mix", "container", "user-invalid", "container_query_length_units"),
        *("subgrid", "nesting", "range_syntax", "text-wrap", "balance", "dotted"),
    }
