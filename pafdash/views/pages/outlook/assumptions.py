"""What an outlook rests on: rebuilding, its assumptions and settings, and its track record."""

from collections.abc import Iterable, Mapping
from typing import Any

from dash import html

from pafdash.advice.catalogue import rule_of
from pafdash.advice.wording import labelled
from pafdash.messages import CHANCE, WHOLE_PERCENT, Format, Message, Wording
from pafdash.rules import terms
from pafdash.simulation.models.choosing import STANDING_WORDS, available_models
from pafdash.simulation.outlook import Outlook
from pafdash.simulation.rebuilding import rebuilding_of
from pafdash.simulation.settings import MODEL_WORDS, OUTLOOK_SETTINGS, PREFIX
from pafdash.simulation.summary import last_fishery, risks_of
from pafdash.simulation.track_record import track_record
from pafdash.simulation.wording import assumptions_of, rebuilding_sentences, track_record_sentence
from pafdash.views.components.fields import number_field, select
from pafdash.views.components.figure import figure
from pafdash.views.components.layout import card, folded, small_print, text_card
from pafdash.views.components.table import table
from pafdash.views.context import StockContext
from pafdash.views.figures.chart import DataTable
from pafdash.views.figures.outlook import track_chart
from pafdash.views.markup import Content, Native
from pafdash.views.pages.outlook.live import Shown

_TARGET = ("target", "target_chance", "target_year")


def rebuilding_card(context: StockContext, outlook: Outlook) -> Content:
    """A stock at its target has none. Its target is then among the settings."""
    _ = context.translator
    rebuilding = rebuilding_of(outlook)
    if rebuilding is None:
        return None
    sentences = [html.P(context.write(words, bold=True)) for words in rebuilding_sentences(outlook, rebuilding)]
    each = small_print(_("Each plan above gives its own year."))
    fields = _fields(context, outlook, _TARGET) if context.has_server else None
    return text_card([html.H2(_("Rebuilding")), sentences, each, fields], id="rebuilding")


def assumptions_card(context: StockContext, outlook: Outlook, other: Shown | None, rebuilds: bool) -> Content:
    """`other` is the reader's plan if survival returns to its average."""
    _ = context.translator
    write = context.write
    model = labelled(Message("Model"), MODEL_WORDS[outlook.model.name])
    names = [name for name in OUTLOOK_SETTINGS if name != "price" and not (rebuilds and name in _TARGET)]
    is_changed = any(name in outlook.settings for name in names) or bool({"year", "rule"} & context.query.given.keys())
    settings = [
        _scenario_fields(context, outlook),
        _fields(context, outlook, names),
        small_print(_("Empty a box to go back to its default.")),
    ]
    content = [
        html.H2(_("Assumptions")),
        html.P([write(model), " ", html.Span(_(STANDING_WORDS[outlook.standing]), className="provenance")]),
        html.Ul([html.Li(write(words)) for words in assumptions_of(outlook)], className="assumed"),
        _other_survival(other) if other else None,
        folded(_("Change the assumptions"), settings, id="settings", open=is_changed) if context.has_server else None,
    ]
    return text_card(content, id="assumptions")


def _other_survival(other: Shown) -> Content:
    outlook = other.outlook
    names = {"limit_risk": terms.LRP, "upper_risk": terms.USR}
    risks = tuple(
        Message("{chance} for the {point}", chance=CHANCE(other.own.yearly(risk)[-1]), point=names[risk])
        for risk in risks_of(outlook)
    )
    words = Message(
        "If survival returns to its average, your plan’s chance of falling below in {year} is {risks}.",
        year=last_fishery(outlook),
        risks=risks,
    )
    return Native("p", other.write(words, bold=True), className="hint", id="other-survival")


def _scenario_fields(context: StockContext, outlook: Outlook) -> Content:
    _ = context.translator
    stock = context.stock
    years = {year: year for year in sorted({context.year, *context.page.years(stock, context.unit)}, reverse=True)}
    rules = {rule_id: rule_of(stock, context.unit, rule_id).name for rule_id in context.manifest.rules}
    rules[context.rule.id] = context.rule.name
    models = {name: MODEL_WORDS[name] for name in dict.fromkeys((outlook.model.name, *available_models(outlook.basis)))}
    menus: list[tuple[str, Message, Mapping[Any, Wording], object]] = [
        ("year", Message("Survey"), years, context.year),
        ("rule", Message("Rule"), rules, context.rule.id),
        (f"{PREFIX}model", Message("Model"), models, outlook.model.name),
    ]
    fields = [
        select(_, name, label, choices, current, reload=True)
        for name, label, choices, current in menus
        if len(choices) > 1
    ]
    return html.Div(fields, className="row fields")


def _fields(context: StockContext, outlook: Outlook, names: Iterable[str]) -> Content:
    """For those of the settings that the model reads. A box is empty until it is given, and shows its default."""
    _ = context.translator
    fields = []
    for name in (name for name in names if name in outlook.used):
        entry = OUTLOOK_SETTINGS[name]
        value = outlook.used[name]
        if entry.choices:
            fields.append(
                select(
                    _,
                    PREFIX + name,
                    entry.label,
                    entry.choices,
                    entry.write(value),
                    entry.write(entry.default),
                    reload=True,
                )
            )
            continue
        given = value if name in outlook.settings else None
        limits = (entry.minimum, entry.maximum)
        usual = _(entry.format(value)) if given is None else None
        fields.append(
            number_field(
                _,
                PREFIX + name,
                entry.label,
                entry.format,
                limits,
                given,
                entry.whole,
                base=value,
                data_reload=True,
                placeholder=usual,
            )
        )
    return html.Div(fields, className="row fields")


def track_card(context: StockContext, outlook: Outlook) -> Content:
    _ = context.translator
    record = track_record(outlook)
    sentence = html.P(_(track_record_sentence(outlook, record)), className="panel-answer")
    chart = track_chart(_, outlook, record)
    scores = record.scores
    if chart is None or not scores:
        return text_card([html.H2(_("Track record")), sentence], id="track-record")
    rows: list[list[Wording | Native]] = [
        [Message("Error ÷ that of “no change”"), *(Format(2)(score.error_ratio) for score in scores)],
        [Message("Surveys inside the 90% band"), *(WHOLE_PERCENT(score.inside_band) for score in scores)],
        [Message("Projections checked"), *(score.count for score in scores)],
    ]
    data = DataTable([Message("Years ahead"), *(score.years_ahead for score in scores)], rows)
    method = small_print(
        _(
            "The model was fitted again at each past survey, on the data to that year alone, and given the catches "
            "really taken. Each bar is its 90% band. An error ratio under 1 beats assuming no change."
        )
    )
    beside = html.Div([sentence, table(context.write, data, _("Track record")), method], className="prose")
    return card([figure(context.write, chart), beside], "track-record", id="track-record")
