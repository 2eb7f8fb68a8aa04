"""Before anything is saved: how a table was read, what would change, and the advice that would follow."""

from collections.abc import Sequence

from dash import html

from pafdash.editing.drafts import Review, choices_in
from pafdash.editing.effects import FigureChange
from pafdash.editing.matching import IGNORED, NEW, NEW_DIRECTIONS, OF_THE_STOCK, Match
from pafdash.editing.proposal import state_of
from pafdash.locale import Translator
from pafdash.messages import Message, Wording, excerpt, year_spans
from pafdash.rules.parameters import EDIT_PREFIX
from pafdash.tables.headings import MASS_T
from pafdash.views.components import forms
from pafdash.views.components.fields import checkbox, options
from pafdash.views.components.layout import link_button, side_by_side, text_card
from pafdash.views.components.notices import cautions
from pafdash.views.components.table import Row, table
from pafdash.views.context import StockContext
from pafdash.views.figures.chart import DataTable
from pafdash.views.markup import Content, Native
from pafdash.views.pages.data.effects import latest_advice, listing, spans_by_series
from pafdash.views.pages.data.entry import LIMITS_LABEL, limit_levels
from pafdash.views.pages.data.outlook import outlook_effect

CONFIRMED = "replace-published"
_MOST_WARNINGS = 8


def preview_card(context: StockContext, found: Review) -> Content:
    _ = context.translator
    content = [
        html.H2(_("Check it before saving")),
        forms.changed_since_preview(_),
        forms.refusal(context, found.error) if found.error else None,
        _mapping(context, found.matches) if found.matches else None,
        assumed(_, found.notes),
        outlook_effect(context, found),
        _proposal(context, found),
    ]
    return text_card(content, id="preview")


def assumed(_: Translator, notes: Sequence[Message]) -> Content:
    return html.Ul([html.Li(_(note)) for note in notes], className="small assumed") if notes else None


def _mapping(context: StockContext, matches: Sequence[Match]) -> Content:
    _ = context.translator
    manifest = context.manifest
    targets: dict[str, Wording] = {IGNORED: Message("Leave it out"), NEW: Message("A new indicator")}
    targets |= {
        name: Message("A new indicator, where more is worse")
        if worse
        else Message("A new indicator, where more is better")
        for name, worse in NEW_DIRECTIONS.items()
    }
    targets |= {name: entry.name for name, entry in manifest.series.items()} | OF_THE_STOCK

    def menu(name: str, choices: dict[str, Wording], current: str, label: Wording) -> Native:
        return Native(
            "select",
            options(_, choices, current),
            id=f"choice-{name}",
            data_param=EDIT_PREFIX + name,
            data_reload=True,
            aria_label=_.text(label),
        )

    rows: list[Row] = []
    for place, match in enumerate(matches):
        wanted = manifest.series[match.series].measure_id if match.series in manifest.series else ""
        name = excerpt(match.found.name, 80)
        measures = [*MASS_T] if wanted in MASS_T else ["%", "fraction"] if wanted in ("%", "fraction") else []
        current = match.measure or wanted
        unit = (
            menu(
                f"measure.{place}",
                {each: excerpt(each) for each in (current, *measures)},
                current,
                (name, Message("Unit of measure")),
            )
            if measures
            else excerpt(match.measure) or "—"
        )
        rows.append(
            [
                name,
                year_spans(year for _area, year in match.found.points)[-3:],
                menu(f"column.{place}", targets, match.series, (name, Message("Goes to"))),
                unit,
            ]
        )
    headings = [Message("Column"), Message("Years"), Message("Goes to"), Message("Written in")]
    level = choices_in(context.query.given).get("limits", "")
    has_limits = any(point.lower < point.upper for match in matches for point in match.found.points.values())
    chosen_limits = any(match.series in OF_THE_STOCK for match in matches)
    levels = forms.labelled(_, LIMITS_LABEL, menu("limits", limit_levels(level), level, LIMITS_LABEL))
    return [
        html.Div(
            table(context.write, DataTable(headings, rows), _("How the table was read"), stacks=True),
            className="mapping long",
        ),
        html.Div(levels, className="form-grid") if has_limits or chosen_limits or level else None,
    ]


def _proposal(context: StockContext, found: Review) -> Content:
    _ = context.translator
    proposal = found.proposal
    if proposal is None or found.draft is None:
        return None
    cancel = link_button(_("Cancel"), context.link("data"))
    effects = proposal.effects
    if proposal.changes.empty:
        return [html.P(_(_why_no_change(found.matches, found.draft.kind))), side_by_side(cancel)]
    after = Message("After saving")
    removed = [change for change in effects.figures if change.kind == "removed"]
    save = forms.posting(
        context,
        context.link("data/save", context.query.given),
        [_confirmation(_, effects.published), side_by_side([forms.submit(_("Save")), cancel])],
        {"state": state_of(proposal.stock)},
        className="prose",
        **forms.previewing(_, f"{found.draft.kind}-form"),
    )
    return [
        latest_advice(context, effects, after),
        cautions(context.write, proposal.warnings(), _MOST_WARNINGS),
        _figures_notice(_, Message("These figures will be removed."), removed, "removed"),
        listing(context, effects, after),
        save,
    ]


def _why_no_change(matches: Sequence[Match], kind: str) -> Message:
    left_out = tuple(excerpt(match.found.name) for match in matches if match.series == IGNORED)
    if kind == "table" and not matches:
        return Message("This changes nothing: no figure in the table could be used.")
    if not left_out:
        return Message("This changes nothing: the stock already holds every figure that was read.")
    outcome = (
        Message("This changes nothing, since every column was left out: {names}.", names=left_out)
        if len(left_out) == len(matches)
        else Message("This changes nothing. Left out: {names}. The stock already holds the rest.", names=left_out)
    )
    return Message("{first} {second}", first=outcome, second=Message("To use a column, choose where it goes above."))


def _confirmation(_: Translator, published: Sequence[FigureChange]) -> Content:
    if not published:
        return None
    return [
        _figures_notice(_, Message("These published figures will be replaced or removed."), published, "published"),
        checkbox(_, Message("Replace the published figures"), False, name=CONFIRMED, required=True),
    ]


def _figures_notice(_: Translator, title: Message, changes: Sequence[FigureChange], name: str) -> Content:
    if not changes:
        return None
    lines = html.Ul([html.Li(_(line)) for line in spans_by_series(changes)])
    return html.Div([html.Strong(_(title)), lines], className="notice", id=name)
