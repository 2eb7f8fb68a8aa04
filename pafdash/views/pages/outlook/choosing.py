"""The controls that make a plan: a catch, how long it is held, and each year by itself."""

from typing import Any

from dash import html

from pafdash.locale import Translator
from pafdash.messages import ROUND_RATE, TONNES, Format, Message, Wording
from pafdash.policy.expression import constant, minimum
from pafdash.rules.inputs import Input, Slider, round_step, slider_of
from pafdash.simulation.comparing import rule_tac_t
from pafdash.simulation.formulas import PlanFigures
from pafdash.simulation.holding import USUAL_YEARS
from pafdash.simulation.plans import MOST_PLANS, MOST_TONNES, RULE_ITEM, PlanItem
from pafdash.simulation.settings import PLAN, PLAN_SEPARATOR, PREFIX
from pafdash.views.components.control import change_notes, control
from pafdash.views.components.fields import number_box, options, problem_line, typing_json
from pafdash.views.components.layout import button, folded, small_print
from pafdash.views.markup import Content, Native
from pafdash.views.pages.outlook.live import OWN, Board, Shown

CATCH = "catch"
_EDITED_YEARS = 10


def catch_input(board: Board) -> Input:
    """A typed catch may go past the slider, unless a supplied table ends there."""
    holding = board.holding
    low_t = holding.catches_t[0]
    high_t = max(holding.catches_t[-1], holding.start_t)
    return Input(
        CATCH,
        Message("Catch each year"),
        None,
        TONNES if high_t >= 100 else Format(3, "t", trim=True),
        minimum=low_t,
        maximum=high_t if board.outlook.model.catches_t else MOST_TONNES,
        slider=Slider(low_t, high_t if high_t > low_t else low_t + 1),
        default=holding.start_t,
    )


def step_of(entry: Input) -> float:
    """How far a button moves the catch."""
    low_t, high_t = slider_of(entry).span
    return round_step((high_t - low_t) / 20)


def catch_control(board: Board, shown: Shown) -> Content:
    _ = board.translator
    entry = catch_input(board)
    step_t = step_of(entry)
    less, more = (
        button(_(entry.format.with_sign()(sign * step_t)), data_step=sign * step_t, id=name)
        for name, sign in (("less", -1), ("more", 1))
    )
    start = entry.format(entry.default)
    is_rules = abs(rule_tac_t(board.outlook) - entry.default) <= 0.5
    origin = (
        Message("The rule: {catch}", catch=start)
        if is_rules
        else Message("{name}: {value}", name=Message("Default"), value=start)
    )
    change = shown.write.notes(change_notes(entry, constant(entry.default), entry.moved))
    steps = Native(
        "div", [less, Native("span", [_(origin), " ", change], className="small"), more], className="steps-by"
    )
    return control(shown.write, entry, board.outlook.first_year, after=steps)


def hold_choice(board: Board) -> Content:
    _ = board.translator
    if not board.holding.has_rule:
        return None
    held = board.holding.baseline(board.lead).items
    current = len(held) - 1 if held[0].kind == "tonnes" else None
    choices = {1: _("1 year"), USUAL_YEARS: _("3 years"), 0: _("Always")}
    radios = [
        Native(
            "label",
            [
                Native("input", type="radio", name="hold", value=years, checked=years == current, autocomplete="off"),
                words,
            ],
        )
        for years, words in choices.items()
    ]
    return Native("div", radios, className="hold", role="radiogroup", aria_label=_("How long the catch is held"))


def year_editor(board: Board) -> Content:
    """The script fills it from the plan."""
    _ = board.translator
    outlook = board.outlook
    if outlook.model.catches_t:
        return small_print(_("Your table answers one constant catch, between its smallest and its largest."))
    kinds: dict[str, Wording] = {"tonnes": Message("Tonnes"), "rate": Message("Share of the survey")}
    if board.holding.has_rule:
        kinds["rule"] = Message("The rule")
    rows = []
    for year in range(outlook.first_year, outlook.first_year + min(outlook.years, _EDITED_YEARS)):
        menu = Native("select", options(_, kinds, None), id=f"kind-{year}", autocomplete="off")
        box = number_box(f"box-{year}", "", 0, often_changed=True, aria_label=_("Catch in {year}", year=year))
        cells = [Native("label", year, htmlFor=f"kind-{year}"), menu, box, problem_line(f"box-{year}")]
        rows.append(Native("div", cells, className="plan-year"))
    note = small_print(_("The last year’s choice carries on."))
    return folded(_("Set each year"), html.Div(rows), note, id="by-year")


def plan_grammar(board: Board) -> dict[str, Any]:
    """How `assets/plans.js` reads, writes, runs and words a plan."""
    _ = board.translator
    entry = catch_input(board)
    marks = {"catch": "{catch}", "later": "{later}"}  # the script fills these
    return {
        "parameter": PREFIX + PLAN,
        "separator": PLAN_SEPARATOR,
        "most": MOST_PLANS,
        "kinds": {
            "tonnes": _kind(_, PlanItem("tonnes"), "plan:tonnes", entry.format, (entry.minimum, entry.maximum))
            | {"words": "{amount}", "none": _("no fishing")},
            "rate": _kind(_, PlanItem("rate"), "plan:rate", ROUND_RATE, (0, 1))
            | {"words": _("{rate} of the survey", rate="{amount}"), "mark": "%"},
            "rule": {"inputs": PlanItem("rule").inputs, "words": _("the rule"), "text": RULE_ITEM},
        },
        "always": _("{catch} each year", catch="{catch}"),
        "once": _("{catch} for a year, then {later}", **marks),
        "spell": _("{catch} for {count} years, then {later}", count="{count}", **marks),
    }


def _kind(_: Translator, item: PlanItem, amount: str, format: Format, limits: tuple[float, float]) -> dict[str, Any]:
    return {"inputs": item.inputs, "amount": amount, **typing_json(_, format, limits, optional=False)}


def amount_nodes(board: Board) -> dict[str, list[int]]:
    """What the plan takes in each year, in tonnes and as a share of the stock, for a year that changes its kind."""
    own = PlanFigures(board.outlook, OWN)
    catches_t = own.yearly("catch_t")[:_EDITED_YEARS]
    before_t = [constant(board.outlook.basis.survey_t), *own.yearly("biomass_t")]
    rates = [minimum(catch_t / stock_t, 1) for catch_t, stock_t in zip(catches_t, before_t, strict=False)]
    return {
        kind: [board.write.graph.add(each) for each in found]
        for kind, found in (("tonnes", catches_t), ("rate", rates))
    }
