"""The HTML of a page's first response."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from html import escape
from urllib.parse import quote

from dash import html

from pafdash.advice.scenario import stale_data_warning
from pafdash.assessment.refit import REFIT
from pafdash.locale import Translator
from pafdash.messages import Message, Wording
from pafdash.rules.parameters import HELD
from pafdash.tables.numbers import no_base
from pafdash.views.carrying import scenario_settings
from pafdash.views.components import chrome
from pafdash.views.components.demo import demo_notice
from pafdash.views.components.layout import card, link_button
from pafdash.views.components.notices import failure, ignored_notice, notice, region_states
from pafdash.views.components.sharing import publishing_notice
from pafdash.views.context import OWN_SCRIPT, PLOTLY_SCRIPT, Assets, ErrorContext, PageContext, StockContext
from pafdash.views.labels import with_labels
from pafdash.views.markup import Content, Native, attrs, to_html
from pafdash.views.pages import PAGES, PLAIN_PAGES, guide
from pafdash.views.style import NAVY, ZONE_LOOKS

_ICON = (
    f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><rect width="16" height="16" rx="3" fill="{NAVY}"/>'
    f'<path d="M2 13h4V8h4V4h4" fill="none" stroke="{ZONE_LOOKS["healthy"].track}" stroke-width="2"/></svg>'
)


@dataclass(frozen=True)
class PageParts:
    title: str
    header: Content
    content: Content  # all of the main part but its region
    classes: str  # of the main part
    footer: Content


def document(context: PageContext, dash_parts: Mapping[str, str]) -> str:
    """`dash_parts` is Dash's own HTML, by name: app_entry, config, scripts and renderer."""
    parts = page_parts(context)
    content = to_html(parts.content) + dash_parts["app_entry"]
    main = f'<main id="main" class="{parts.classes}" tabindex="-1">{content}</main>'
    script = Native("script", src=_script_url(context, OWN_SCRIPT), data_page=json.dumps(page_settings(context)))
    dash_scripts = "".join(dash_parts[part] for part in ("config", "scripts", "renderer"))
    body = to_html(parts.header) + main + to_html([parts.footer, script]) + dash_scripts
    return html_page(context.translator, context.assets, parts.title, body)


def page_parts(context: PageContext) -> PageParts:
    _ = context.translator
    title, frame = _title_and_frame(context)
    notices = [ignored_notice(with_labels(context), context.query.problems)]
    header = chrome.header(context, PAGES.values())
    footer = chrome.footer(context)
    if isinstance(context, StockContext):
        notices += _stock_notices(context)
        kinds = [context.page.slug or "status", context.page.styled_as]
        if context.page.full_screen:
            header = footer = None
    else:
        notices.append(None if context.path else guide.first_visit(context))
        kinds = [context.path if context.path in PLAIN_PAGES else "overview"]
    classes = " ".join(f"page-{kind}" for kind in kinds if kind)
    return PageParts(title, header, [notices, frame, region_states(_)], classes, footer)


def failed_document(_: Translator, assets: Assets, problem: Message) -> str:
    """For a request that failed before its page had a context."""
    main = html.Main([failure(_, problem), html.P(_("Your browser’s Back button returns to the page as you left it."))])
    return html_page(_, assets, _("This page cannot be shown"), to_html(main))


def html_page(_: Translator, assets: Assets, title: str, body: str) -> str:
    return (
        f'<!DOCTYPE html>\n<html lang="{_.language}"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<title>{escape(title)} · pafdash</title><link rel="icon" href="data:image/svg+xml,{quote(_ICON)}">'
        f"<style>{assets.stylesheet}</style></head><body>{body}</body></html>"
    )


def _title_and_frame(context: PageContext) -> tuple[str, Content]:
    _ = context.translator
    if isinstance(context, StockContext):
        return f"{_(context.page.title)} · {_(context.manifest.short_name)}", context.page.frame(context)
    if isinstance(context, ErrorContext):
        way_back = link_button(_("Go to the overview"), context.urls.to(""), "primary")
        title = _("This page cannot be shown")
        return title, card([html.H1(title), html.P(_.text(context.problem)), way_back], "refusal")
    title_of, frame = PLAIN_PAGES[context.path]
    return _(title_of), frame(context)


def _stock_notices(context: StockContext) -> list[Content]:
    _ = context.translator
    page = context.page

    def other_data(notes: Iterable[Wording], parameter: str, way_back: str) -> Content:
        link = link_button(
            way_back, context.here({parameter: None, "digest": None}), "plain", **attrs(data_drops=parameter)
        )
        return notice([" ".join(map(_, notes)), link])

    stale = stale_data_warning(context.scenario, context.query.given.get("digest"))
    return [
        [notice(_(warning)) for warning in stale],
        other_data(context.refit.notices, REFIT, _("Go back to the published data")) if context.refit else None,
        other_data(held_notes(context), HELD, _("Use today’s data")) if context.held else None,
        demo_notice(_, stands_in=False) if context.demo_on and page.has_demo else None,
        None if page.slug else guide.first_visit(context),
        publishing_notice(context),
    ]


def held_notes(context: StockContext) -> list[Wording]:
    """What to say of a meeting record's data, where they stand in for today's."""
    held = context.held
    return [Message("These are the data as they stood when the scenario was pinned."), *held.notices] if held else []


def _script_url(context: PageContext, name: str) -> str:
    return context.urls.static(name, context.assets.versions[name])


def page_settings(context: PageContext) -> dict[str, object]:
    """What the scripts need to know. All of their words come from here."""
    _ = context.translator
    marks = {"text": "{text}", "minimum": "{minimum}", "maximum": "{maximum}"}  # the scripts fill these
    return {
        "path": context.path,
        "query": {name: value for name, value in context.query.given.items() if name != "digest"},
        "region": isinstance(context, StockContext),
        "scenario": scenario_settings(context, PAGES.values()) if isinstance(context, StockContext) else None,
        "plotly": _script_url(context, PLOTLY_SCRIPT),
        "symbols": _.symbols._asdict(),
        "words": {
            "refused": _("“{text}” is not a number from {minimum} to {maximum}.", **marks),
            "not_whole": _("“{text}” is not a whole number from {minimum} to {maximum}.", **marks),
            "no_base": _(no_base("{text}")),
            "ambiguous": _("“{text}” can be read two ways. Which do you mean?", text="{text}"),
            "figures_kept": _("What you typed for {place} is kept. Go back there to see it again.", place="{place}"),
            "changes_unread": _(
                "In this copy, only the sandbox uses your changes. This page shows the recorded figures and the usual "
                "rule."
            ),
            "drops_rule": _("This drops your own rule. To keep it, cancel and copy its link first. Go on?"),
            "drops_scenario": _("This replaces the changes that you have not pinned. Go on?"),
            "drops_form": _("What you entered on this page has not been saved, and will be lost. Go on?"),
            "provenance": _("Provenance"),
            "source": _("Source"),
            "no_value": _("no value"),
            "unreachable": _("pafdash is not answering. Nothing was lost: try again."),
            "held": _("Touch the page to draw the figure."),
            "not_shown": _("This change has not reached the room: phones may show other numbers. Trying again."),
            "unsaved": _("Not saved yet: pafdash is not answering. Keep this page open, and it will try again."),
        },
    }
