"""Marks a figure of the lights as the reader's own, where their settings coloured it."""

from dataclasses import replace

from pafdash.advice.light_settings import COLOURINGS, SUMMARIES, read_light_settings
from pafdash.messages import NUMBER, Message, Wording
from pafdash.provenance import weakest
from pafdash.rules.parameters import Parameters
from pafdash.views.context import StockContext
from pafdash.views.figures.chart import Chart


def with_settings(context: StockContext, chart: Chart) -> Chart:
    """The settings that are not at their defaults show under the figure, and go into its downloads."""
    chosen = context.scenario.lights
    usual = read_light_settings(context.manifest.lights, Parameters(()))
    lower, upper = chosen.percentiles
    flipped = tuple(context.unit.series[name].name for name in chosen.flipped)
    described: dict[str, Wording] = {
        "baseline": Message("compared with {years}", years="{}–{}".format(*chosen.baseline)),
        "percentiles": Message("percentiles {lower} and {upper}", lower=NUMBER(lower), upper=NUMBER(upper)),
        "summary": SUMMARIES.get(chosen.summary, ""),
        "colour_by": COLOURINGS[chosen.colour_by],
        "flipped": Message("direction reversed for {names}", names=flipped),
    }
    changed = tuple(words for name, words in described.items() if getattr(chosen, name) != getattr(usual, name))
    if not changed:
        return chart
    settings = Message("Coloured with your settings: {settings}.", settings=changed)
    return replace(chart, provenance=weakest([chart.provenance, "user"]), settings=settings)
