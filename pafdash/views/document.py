"""The HTML of a page's first response."""

import json
from collections.abc import Mapping
from html import escape
from urllib.parse import quote

from dash import html

from pafdash.advice.scenario import stale_data_warning
from pafdash.assessment.refit import REFIT
from pafdash.locale import Translator
from pafdash.messages import Message, Wording
from pafdash.rules.parameters import HELD
from pafdash.views.components import chrome
from pafdash.views.components.demo import demo_notice
from pafdash.views.components.notices import failure, ignored_notice, notice, region_states
from pafdash.views.markup import Content, Native, to_html
from pafdash.views.pages import PAGES, PLAIN_PAGES, guide
from pafdash.views.style import NAVY, ZONE_LOOKS
from pafdash.views.visit import ErrorPage, StockVisit, Visit
from pafdash.web import static
from pafdash.web.minutes import held_data
from pafdash.web.publishing import publishing_notice

_ICON = (
    f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><rect width="16" height="16" rx="3" fill="{NAVY}"/>'
    f'<path d="M2 13h4V8h4V4h4" fill="none" stroke="{ZONE_LOOKS["healthy"].track}" stroke-width="2"/></svg>'
)


def document(visit: Visit, dash_parts: Mapping[str, str]) -> str:
    _ = visit.translator
    title, frame = _title_and_frame(visit)  # first, since a frame may refuse more parameters
    notices = [
        ignored_notice(_, visit.parameters.problems),
        _stale_notice(visit),
        _refit_notice(visit),
        _held_notice(visit),
        _demo_notice(visit),
        guide.first_visit(visit) if _is_a_way_in(visit) else None,
        publishing_notice(visit),
    ]
    own_script = visit.urls.static(static.OWN_SCRIPT, static.scripts()[static.OWN_SCRIPT].version)
    kinds = (
        [visit.page.slug or "status", visit.page.styled_as]
        if isinstance(visit, StockVisit)
        else [visit.path if visit.path in PLAIN_PAGES else "overview"]
    )
    bare = isinstance(visit, StockVisit) and visit.page.full_screen
    classes = " ".join(f"page-{kind}" for kind in kinds if kind)
    return html_page(
        _,
        title,
        to_html(None if bare else chrome.header(visit, PAGES.values()))
        + f'<main id="main" class="{classes}" tabindex="-1">{to_html([notices, frame, region_states(_)])}'
        + f"{dash_parts['app_entry']}</main>"
        + to_html(
            [
                None if bare else chrome.footer(visit),
                Native("script", src=own_script, data_page=json.dumps(page_settings(visit))),
            ]
        )
        + "".join(dash_parts[part] for part in ("config", "scripts", "renderer")),
    )


def failed_document(_: Translator, problem: Message) -> str:
    return html_page(
        _,
        _("This page cannot be shown"),
        to_html(
            html.Main(
                [failure(_, problem), html.P(_("Your browser’s Back button returns to the page as you left it."))]
            )
        ),
    )


def html_page(_: Translator, title: str, body: str) -> str:
    return (
        f'<!DOCTYPE html>\n<html lang="{_.language}"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<title>{escape(title)} · pafdash</title><link rel="icon" href="data:image/svg+xml,{quote(_ICON)}">'
        f"<style>{static.stylesheet()}</style></head><body>{body}</body></html>"
    )


def _title_and_frame(visit: Visit) -> tuple[str, Content]:
    _ = visit.translator
    if isinstance(visit, StockVisit):
        return f"{_(visit.page.title)} · {_(visit.scenario.stock.manifest.short_name)}", visit.page.frame(visit)
    if isinstance(visit, ErrorPage):
        way_back = html.A(_("Go to the overview"), href=visit.urls.to(""), className="button primary")
        title = _("This page cannot be shown")
        return title, html.Section([html.H1(title), html.P(_.text(visit.problem)), way_back], className="card refusal")
    title_of, frame = PLAIN_PAGES[visit.path]
    return _(title_of), frame(visit)


def _stale_notice(visit: Visit) -> Content:
    if not isinstance(visit, StockVisit):
        return None
    warnings = stale_data_warning(visit.scenario, visit.parameters.accepted.get("digest"))
    return [notice(visit.translator(warning)) for warning in warnings]


def _refit_notice(visit: Visit) -> Content:
    if not isinstance(visit, StockVisit) or REFIT not in visit.parameters.accepted:
        return None
    _ = visit.translator
    given = visit.parameters.accepted
    way_back = html.A(
        _("Go back to the published data"),
        href=visit.urls.to(visit.path, {**given, REFIT: None, "digest": None}),
        className="button plain",
    )
    refit = visit.desk.refit(given[REFIT])
    return notice([" ".join(map(_, refit.notices if refit else ())), way_back])


def _held_notice(visit: Visit) -> Content:
    if not isinstance(visit, StockVisit) or HELD not in visit.parameters.accepted:
        return None
    _ = visit.translator
    link = visit.urls.to(visit.path, {**visit.parameters.accepted, HELD: None, "digest": None})
    today = html.A(_("Use today’s data"), href=link, className="button plain")
    return notice([" ".join(map(_, _held_notes(visit))), today])


def _held_notes(visit: StockVisit) -> list[Wording]:
    key = visit.parameters.accepted.get(HELD)
    held = key and held_data(visit.catalogue, visit.scenario.stock.id, key)
    return [Message("These are the data as they stood when the scenario was pinned."), *held.notices] if held else []


def data_notes(visit: StockVisit) -> list[Wording]:
    """Whatever makes its data other than the stock's own."""
    refit = REFIT in visit.parameters.accepted and visit.desk.refit(visit.parameters.accepted[REFIT])
    return [*_held_notes(visit), *(refit.notices if refit else ())]


def _is_a_way_in(visit: Visit) -> bool:
    return not visit.page.slug if isinstance(visit, StockVisit) else not visit.path


def _demo_notice(visit: Visit) -> Content:
    shown = isinstance(visit, StockVisit) and visit.demo_on and visit.page.has_demo
    return demo_notice(visit.translator, stands_in=False) if shown else None


def page_settings(visit: Visit) -> dict[str, object]:
    """What the scripts need to know. All of their words come from here."""
    _ = visit.translator
    return {
        "path": visit.path,
        "query": {name: value for name, value in visit.parameters.accepted.items() if name != "digest"},
        "region": isinstance(visit, StockVisit),
        "plotly": visit.urls.static(static.PLOTLY_SCRIPT, static.scripts()[static.PLOTLY_SCRIPT].version),
        "symbols": _.symbols._asdict(),
        "words": {
            "refused": _(
                "“{text}” is not a number from {minimum} to {maximum}.",
                text="{text}",
                minimum="{minimum}",
                maximum="{maximum}",
            ),
            "not_whole": _(
                "“{text}” is not a whole number from {minimum} to {maximum}.",
                text="{text}",
                minimum="{minimum}",
                maximum="{maximum}",
            ),
            "ambiguous": _("“{text}” can be read two ways. Which do you mean?", text="{text}"),
            "provenance": _("Provenance"),
            "source": _("Source"),
            "no_value": _("no value"),
            "unreachable": _("pafdash is not answering. Nothing was lost: try again."),
            "unsaved": _("Not saved yet: pafdash is not answering. Keep this page open, and it will try again."),
        },
    }
