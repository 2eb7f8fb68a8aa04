"""Controls for the year shown and for how the lights are coloured."""

from dash import html

from pafdash.advice.light_settings import COLOURINGS, LIGHT_PARAMETERS, SUMMARIES
from pafdash.advice.lights import LightTable
from pafdash.messages import Format, Message, Wording
from pafdash.policy.lights import FEWEST_BASELINE_VALUES
from pafdash.rules.inputs import FLIP
from pafdash.views.components.fields import number_field, period, select
from pafdash.views.components.layout import link_button
from pafdash.views.context import StockContext
from pafdash.views.labels import SETTING_LABELS
from pafdash.views.markup import Content, attrs

_PERCENTILE = Format(2, trim=True)


def quick_settings(context: StockContext, table: LightTable) -> Content:
    _ = context.translator
    scenario = context.scenario
    lights = context.manifest.lights

    usual = lights.baseline or lights.record

    def key(years: tuple[int, int]) -> str:
        return "all" if years == lights.record else "{}-{}".format(*years)

    baselines: dict[str, Wording] = {key(years): "{}–{}".format(*years) for years in (usual, scenario.lights.baseline)}
    baselines["all"] = Message("All years")
    fields = [
        select(
            _,
            "year",
            Message("Year"),
            {year: year for year in reversed(table.years)},
            scenario.year,
            context.manifest.default_year,
        ),
        select(_, "baseline", Message("Compared with"), baselines, key(scenario.lights.baseline), key(usual))
        if scenario.lights.ranked
        else None,
    ]
    return html.Div(fields, className="row inline-fields")


def settings_card(context: StockContext) -> Content:
    _ = context.translator
    settings = context.scenario.lights
    lights = context.manifest.lights
    lower, upper = settings.percentiles
    fields = [
        period(_, "baseline", settings.baseline, lights.record, FEWEST_BASELINE_VALUES),
        number_field(
            _,
            "lower_percentile",
            SETTING_LABELS["lower_percentile"],
            _PERCENTILE,
            (0, 100),
            lower,
            data_not_above="field-upper_percentile",
        ),
        number_field(
            _,
            "upper_percentile",
            SETTING_LABELS["upper_percentile"],
            _PERCENTILE,
            (0, 100),
            upper,
            data_not_below="field-lower_percentile",
        ),
        select(_, "summary", Message("Summary rows"), SUMMARIES, settings.summary, "score"),
        select(_, "colour_by", Message("Colours"), COLOURINGS, settings.colour_by, lights.colour_by),
    ]
    about = _(
        "A value is red or green when it lies beyond these percentiles of the baseline years. We interpolate between "
        "years, and a tie is yellow. These settings change colours only, never the advice."
    )
    reset = link_button(_("Reset"), context.link("indicators"), **attrs(data_drops=" ".join((FLIP, *LIGHT_PARAMETERS))))
    content = [
        html.Summary(html.H2(_("How the lights are set"))),
        html.P(about),
        html.Div([fields, reset], className="row fields"),
    ]
    return html.Details(content, id="light-settings", className="card")
