"""What the zones mean: the reference points, and the chance of each zone."""

from dataclasses import replace

from dash import html

from pafdash.advice.status import Standing, Status, judged_series
from pafdash.advice.wording import labelled
from pafdash.messages import CHANCE, ROUND_RATE, Format, Message, Term, Wording
from pafdash.packs.stock import Series
from pafdash.policy.zones import ZONE_WORDS, derive_reference_points
from pafdash.rules import terms
from pafdash.rules.intervals import INTERVAL_WORDS
from pafdash.views.components.badges import zone_badge
from pafdash.views.components.figure import source_line
from pafdash.views.components.layout import caution, text_card
from pafdash.views.context import StockContext
from pafdash.views.markup import Content


def reference_card(context: StockContext, status: Status | None) -> Content:
    """Without a status, the reference points alone."""
    _ = context.translator
    write = context.write
    roles = context.manifest.status
    indicators = judged_series(context.stock, context.unit)
    removal = context.unit.series.get(roles.removal or "")
    standings = {standing.series.id: standing for standing in status.standings} if status else {}
    keys = [html.Div(_zones(context, series, standings.get(series.id)), className="prose") for series in indicators]
    parts = [html.H2(_("What the zones mean")), html.Div(keys, className="zone-keys")]
    if roles.removal_reference and removal and removal.values:
        removal = removal.in_percent()
        year = status.year if status else 0
        limit = Message(
            "The {term} is {rate}. It applies to this rate: {name}.",
            term=terms.REMOVAL_REFERENCE,
            rate=ROUND_RATE(roles.removal_reference),
            name=Term(removal.name, removal.entry.meaning),
        )
        if roles.removal_reference_name:
            limit = Message(
                "{term} is {rate}. It applies to this rate: {name}.",
                **limit.params | {"term": roles.removal_reference_name},
            )
        then = Message(
            "In {year} it was {value}.",
            year=year,
            value=replace(removal.format, trim=True).beside(100 * roles.removal_reference)(removal.at(year)),
        )
        parts.append(html.P([write(limit, bold=True), " ", write(then, bold=True) if year in removal.values else None]))
    references = [series.reference for series in indicators]
    parts.append(source_line(write, (context.manifest.sources[found.source] for found in references if found)))
    return text_card(parts)


def _zones(context: StockContext, series: Series, standing: Standing | None) -> Content:
    _ = context.translator
    write = context.write
    points = series.reference_points
    interval = standing and standing.observation.interval
    assert points
    limit = Message("{value} ({term})", value=series.format(points.limit), term=terms.LRP)
    upper = Message("{value} ({term})", value=series.format(points.upper or 0), term=terms.USR)
    more = Message("{edge} or more", edge=upper)
    less = Message("{edge} or less", edge=limit)
    if points.more_is_worse:
        more = Message("{edge} or less", edge=upper)
        less = Message("{edge} or more", edge=limit)
    meanings: dict[str, Wording] = {
        "healthy": more,
        "cautious": Message("In between"),
        "above_limit": Message("Anything better"),
        "critical": less,
    }
    rows = [
        html.Li([zone_badge(_, zone), html.Span(write(meanings[zone], bold=True))]) for zone in reversed(points.zones)
    ]
    chances: Wording = Message("This estimate has no published interval, so the zones have no probabilities.")
    if standing and interval:
        listed = tuple(labelled(ZONE_WORDS[zone], CHANCE(chance)) for zone, chance in standing.chances.items())
        chances = Message(
            "Chance of each zone ({kind}). {chances}.", kind=INTERVAL_WORDS[interval.kind], chances=listed
        )
    return [
        html.H3(_(series.name)),
        html.Ul(rows, className="zone-key"),
        html.P(
            write(chances, bold=True) if standing else write(series.entry.meaning),
            className=None if standing else "small",
        ),
        _derivation(context, series),
        caution(_("The reference points are provisional: nobody has agreed them."))
        if series.reference and series.reference.provisional
        else None,
    ]


def _derivation(context: StockContext, series: Series) -> Content:
    basis = series.reference and series.reference.derivation
    baseline = list(series.during(basis.years).values.values()) if basis else []
    if not basis or not baseline:
        return None
    derived = derive_reference_points(baseline, basis.limit_share, basis.upper_share)
    plain = Format(series.entry.decimals, series.entry.measure)
    words = Message(
        "The reference points were set at {limit_share} and {upper_share} of the {first}–{last} average. "
        "These data give {limit} and {upper}.",
        limit_share=ROUND_RATE(basis.limit_share),
        upper_share=ROUND_RATE(basis.upper_share),
        first=basis.years[0],
        last=basis.years[1],
        limit=plain(derived.limit),
        upper=plain(derived.upper or 0),
    )
    return html.P(context.translator(words))
