"""What `assets/scenario.js` needs to carry one scenario from page to page of a stock."""

from collections.abc import Iterable

from pafdash.advice.catalogue import advice_years, rule_ids, rule_of
from pafdash.advice.light_settings import LIGHT_PARAMETERS
from pafdash.advice.query import OUTLOOK_PREFIX, PageSetting
from pafdash.advice.scenario import typed_inputs
from pafdash.rules.custom import DESIGN_PARAMETERS
from pafdash.rules.inputs import FLIP, RULE, Input
from pafdash.simulation.compliance import OWN_RULE_PARAMETERS
from pafdash.views.context import Page, ScenarioPart, StockContext

_PARTS: dict[str, ScenarioPart] = {
    "year": "year",
    "rule": "rule",
    PageSetting.HOLD: "figures",
    f"{OUTLOOK_PREFIX}target_year": "figures",
    **dict.fromkeys(DESIGN_PARAMETERS, "own"),
    **dict.fromkeys((FLIP, *LIGHT_PARAMETERS), "settings"),
}


def scenario_settings(context: StockContext, pages: Iterable[Page]) -> dict[str, object]:
    """Which part of a scenario each parameter is, which parts each page holds, and the stock's defaults."""
    stock = context.stock
    rules = {rule_id: rule_of(stock, context.unit, rule_id) for rule_id in rule_ids(stock)}
    if context.rule.own:
        rules[context.rule.id] = context.rule
    parts = {entry.name: _part_of(entry) for rule in rules.values() for entry in typed_inputs(rule)}
    shared = [name for name, part in parts.items() if part != "design"]
    if not context.page.rule:
        parts |= {entry.name: _part_of(entry) for entry in typed_inputs(context.rule)}
    lacking = {rule_id: [name for name in shared if name not in rule.settable] for rule_id, rule in rules.items()}
    return {
        "stock": stock.id,
        "page": context.page.slug,
        "area": context.translator(context.unit.name) if context.unit.id else "",
        "unit": stock.default_unit.id,
        "year": str(context.manifest.default_year),
        "rule": context.manifest.default_rule,
        "parts": _PARTS | parts,
        "plan_prefix": OUTLOOK_PREFIX,
        "drawn": OWN_RULE_PARAMETERS,
        "lacking": {rule_id: names for rule_id, names in lacking.items() if names},
        "pages": {page.slug: _page_settings(context, page) for page in pages if page.holds},
    }


def _part_of(entry: Input) -> ScenarioPart:
    if entry.yearly:
        return "figures"
    return "design" if entry.section == RULE else "settings"


def _page_settings(context: StockContext, page: Page) -> dict[str, object]:
    """On the static site, a page with one file for all rules can read no more than a plan."""
    reads_all = context.has_server or page.on_site == "by rule"
    has_own_years = reads_all and page.years is not advice_years
    unread = [] if reads_all else [part for part in page.holds if part != "plan"]
    return {
        "holds": [part for part in page.holds if part not in unread],
        "unread": unread,
        "years": [str(year) for year in page.years(context.stock, context.unit)] if has_own_years else None,
        "resumed": not page.full_screen,
        "opens_bare": page.opens_bare,
    }
