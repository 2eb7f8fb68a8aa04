"""What an estimator's authors found on the real data. It needs no fit."""

from dash import html

from pafdash.advice import study_wording
from pafdash.assessment.offered import offered_by
from pafdash.messages import Format, Message, Wording
from pafdash.packs.manifest import Study
from pafdash.packs.stock import Series
from pafdash.provenance import weakest
from pafdash.rules.terms import CV
from pafdash.views.components.badges import provenance_badge
from pafdash.views.components.figure import figure_cards, source_line
from pafdash.views.components.layout import card_head, folded, text_card
from pafdash.views.components.table import table
from pafdash.views.context import StockContext
from pafdash.views.figures.chart import DataTable
from pafdash.views.figures.study import initial_chart, post_season_chart
from pafdash.views.markup import Content


def study_cards(context: StockContext, estimator: str) -> Content:
    _ = context.translator
    stock = context.saved_stock  # as published, without any refit
    if (study := offered_by(stock)[estimator].study) is None:
        return None
    series = context.saved_unit.series
    source = stock.manifest.sources[study.source]
    survey = series[study.survey]
    charts = [initial_chart(_, study, survey, stock.at_best, source)]
    charts += [post_season_chart(_, study, series[study.residual], stock.at_best, source)] if study.residual else []
    title = _("What the paper found, on the real data")
    sources = [source, *(origin.source for origin in survey.origins)]
    content = [
        card_head(title, provenance_badge(_, weakest([stock.at_best, survey.provenance]))),
        html.P(context.write(study_wording.lead(study, survey), bold=True)),
        folded(_(study.name), table(context.write, _table(study, survey), title), id="study-table"),
        source_line(context.write, sources),
    ]
    return [
        text_card(content, id="study"),
        figure_cards(context.write, charts),
    ]


def _table(study: Study, survey: Series) -> DataTable:
    whole = Format()
    tenths = Format(1)
    cv = Message("{name} ({measure})", name=CV, measure="%")
    headings: list[Wording] = [
        Message("Year"),
        Message("{name} ({measure})", name=Message("Survey, the autumn before"), measure="t"),
    ]
    columns = (
        (Message("Start of the year"), "t", whole),
        (Message("After the season"), "t", whole),
        (Message("Harvest rate"), "%", tenths),
        (study_wording.AREA_FISHED, "m²", whole),
    )
    for name, measure, _shown in columns:
        headings += [Message("{name} ({measure})", name=name, measure=measure), cv]
    rows: list[list[Wording]] = []
    for row in study.years:
        pairs = zip(columns, (row.initial_t, row.post_season_t, row.harvest_percent, row.area_fished_m2), strict=True)
        cells = [cell for (*_words, shown), (estimate, error) in pairs for cell in (shown(estimate), tenths(error))]
        rows.append([row.year, whole(survey.at(row.year - 1)), *cells])
    return DataTable(headings, rows)
