"""A plan's answer: one sentence, its fan, and what it costs now and gains later."""

from dataclasses import replace

from dash import html

from pafdash.advice.wording import labelled
from pafdash.messages import CHANCE, TONNES, YEAR, Message, Wording
from pafdash.policy.expression import Expr, known, maximum, or_else
from pafdash.rules.inputs import Note
from pafdash.simulation.formulas import Excess
from pafdash.simulation.summary import last_fishery, risks_of
from pafdash.simulation.wording import WORTH_SAYING
from pafdash.views.components.figure import figure
from pafdash.views.figures.outlook import fan_chart
from pafdash.views.markup import Content, Native
from pafdash.views.pages.outlook.live import Shown
from pafdash.views.pages.outlook.money import worth


def fan_figure(shown: Shown, on_paper: bool = False) -> Content:
    _ = shown.write.translator
    if on_paper:
        key = Message("The blue line is the median with {plan}. The band holds 9 chances in 10.", plan=shown.words)
        return figure(shown.write, replace(fan_chart(shown.write, shown.own, shown.words), notes=[key]))
    keys = {"median": Message("Your plan"), "band": Message("9 chances in 10"), "base": Message("For comparison")}
    listed = [Native("span", [Native("i", className=look), _(words)]) for look, words in keys.items()]
    chart = fan_chart(shown.write, shown.own, shown.words, shown.base)
    return figure(shown.write, chart, Native("p", listed, className="fan-key"), drawn_by="sketch")


def plan_warnings(shown: Shown) -> Content:
    own = shown.own
    cut = [chance >= WORTH_SAYING for chance in own.yearly("cut")]
    is_cut = Message(
        "The catch can be more than there is, and is then cut to what is there. The chance of that reaches {chance}, "
        "and starts in {year}.",
        chance=CHANCE(maximum(own.highest("cut"), 0.01)),
        year=YEAR(own.first_year(cut)),
    )
    notes = [
        Note(is_cut, own.highest("cut") >= WORTH_SAYING),
        Note(
            Message("The rule gives no single TAC under this plan, since a figure is missing."),
            ~known(own.total_catch_t),
        ),
    ]
    if "upper_risk" in shown.outlook.exact:
        notes.append(Note(Message("The first year’s risks still charge the whole catch, as the method does."), cut[0]))
    return shown.write.notes(notes, "p", className="caution")


def differs(shown: Shown) -> Expr:
    return known(Excess(shown.base, shown.own).first_year) | known(Excess(shown.own, shown.base).first_year)


def cost_and_gain(shown: Shown) -> Content:
    """Whichever comes first is “now”."""
    cost = Excess(shown.base, shown.own)
    gain = Excess(shown.own, shown.base)
    never = last_fishery(shown.outlook) + 1
    costs_first = or_else(cost.first_year, never) <= or_else(gain.first_year, never)
    tiles = [
        _tile(shown, cost, [Note(Message("Cost now"), costs_first), Note(Message("Cost later"), ~costs_first)], "cost"),
        _tile(shown, gain, [Note(Message("Gain later"), costs_first), Note(Message("Gain now"), ~costs_first)], "gain"),
    ]
    return html.Div(tiles, className="trade", **shown.write.look(costs_first, ("gains-first", "costs-first")))


def _tile(shown: Shown, excess: Excess, names: list[Note], look: str) -> Content:
    write = shown.write
    first = YEAR(excess.first_year)
    years = [
        Note(
            Message("of catch, {first}–{last}", first=first, last=YEAR(excess.last_year)),
            excess.last_year > excess.first_year,
        ),
        Note(Message("of catch, in {year}", year=first), excess.last_year.equals(excess.first_year)),
        Note(Message("of catch, up to {year}", year=last_fishery(shown.outlook)), ~known(excess.first_year)),
    ]
    content = [
        Native("span", write.notes(names), className="trade-name"),
        Native("strong", write(TONNES(excess.tonnes)), className="trade-figure"),
        " ",
        Native("span", write.notes(years), className="small"),
        Native(
            "span",
            write.notes(worth(shown.outlook, excess.tonnes)),
            className="worth",
            **write.when(known(excess.first_year)),
        ),
    ]
    return Native("p", content, className=look)


def stock_change(shown: Shown) -> Wording:
    """Between the two plans' medians, after the last fishery."""
    change_t = shown.own.yearly("biomass_t")[-1] - shown.base.yearly("biomass_t")[-1]
    return labelled(Message("Stock after {year}", year=last_fishery(shown.outlook)), TONNES.with_sign()(change_t))


def why_not_round(shown: Shown) -> Content:
    """Why 2,000 t less for three years may cost under 6,000 t."""
    is_cut = maximum(shown.own.highest("cut"), shown.base.highest("cut")) >= WORTH_SAYING
    words = Message("The cost and the gain are averages. In some futures, there is not enough to take the whole catch.")
    return shown.write.notes([Note(words, is_cut & differs(shown))], "p", className="small")


def stock_and_risk(shown: Shown) -> Content:
    """The rest of what a plan gains or loses: fish left in the water, and risk."""
    own = shown.own
    base = shown.base
    lines = [stock_change(shown)]
    for risk, name in risks_of(shown.outlook).items():
        chances = Message(
            "{chance} instead of {other}", chance=CHANCE(own.highest(risk)), other=CHANCE(base.highest(risk))
        )
        lines.append(labelled(Message("{risk}, worst year", risk=name), chances))
    return Native("ul", [Native("li", shown.write(line, bold=True)) for line in lines], className="effects")


def trade_off(shown: Shown) -> Content:
    write = shown.write
    against = Native("p", write(Message("Compared with {plan}:", plan=shown.base_words)), className="against")
    return html.Div(
        [against, cost_and_gain(shown), stock_and_risk(shown)], className="trade-off", **write.when(differs(shown))
    )
