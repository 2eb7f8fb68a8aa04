"""Reads what a command, a script or an address asks of an outlook."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from os import PathLike

from pafdash.advice.catalogue import load_catalogue
from pafdash.advice.query import PAGE_NAMES, Query
from pafdash.advice.scenario import Scenario, parameter_names, read_scenario, unknown_input
from pafdash.messages import InputError, Message
from pafdash.packs.stock import Stock
from pafdash.rules.custom import DESIGN_PARAMETERS
from pafdash.rules.parameters import DEMO, Parameters
from pafdash.simulation.comparing import standard_plans
from pafdash.simulation.effort import EffortOutlook, effort_outlook, has_effort_outlook
from pafdash.simulation.models.choosing import model_name
from pafdash.simulation.models.model import Basis
from pafdash.simulation.outlook import Outlook, build_outlook
from pafdash.simulation.plans import MOST_PLANS, Plan, read_plan
from pafdash.simulation.settings import OUTLOOK_SETTINGS, PLAN, PLAN_SEPARATOR, PREFIX, OutlookSettings, read_settings

_SELECTORS = ("unit", "year", "rule")
_SHARED_WITH_RULES = ("loss", "biomass_cv")  # mean the same to a rule, but the outlook's may be zero


@dataclass(frozen=True, eq=False)
class AskedOutlook:
    outlook: Outlook
    own_plans: tuple[Plan, ...]

    @property
    def plans(self) -> tuple[Plan, ...]:
        """The standard ones, unless any was asked for."""
        return self.own_plans or tuple(standard_plans(self.outlook))


def open_outlook(
    stock_id: str,
    plans: Sequence[str],
    settings: Iterable[tuple[str, str]],
    data_dir: str | PathLike[str] | None,
    seed: object = None,
    **selectors: object,
) -> AskedOutlook | EffortOutlook:
    """The outlook that a command or a script names."""
    chosen = {**selectors, f"{PREFIX}seed": seed}
    pairs = [*((name, str(value)) for name, value in chosen.items() if value is not None), *settings]
    stock = load_catalogue(data_dir).stock(stock_id)
    return read_outlook(stock, plans, Parameters(pairs), this_year=date.today().year)[0]


def read_outlook(
    stock: Stock, plans: Sequence[str], parameters: Parameters, page_settings: bool = False, this_year: int = 0
) -> tuple[AskedOutlook | EffortOutlook, Scenario]:
    """Strictly. A setting needs no prefix, unless the rule has an input by that name or the address is a page's."""
    given = parameters.unread
    selecting = [(name, text) for name, text in given.items() if name in (*_SELECTORS, *DESIGN_PARAMETERS, DEMO)]
    rule = read_scenario(stock, Parameters(selecting, lenient=True)).rule
    bare = [name for name in OUTLOOK_SETTINGS if name not in rule.settable or name in _SHARED_WITH_RULES]
    if page_settings:
        bare = [name for name in bare if name not in PAGE_NAMES and name not in rule.settable]
    renamed = [(PREFIX + name if name in (*bare, PLAN) else name, text) for name, text in given.items()]
    own = Parameters((name, text) for name, text in renamed if name.startswith(PREFIX))
    others = Parameters((name, text) for name, text in renamed if not name.startswith(PREFIX))
    for name in others.unread:
        known = (*parameter_names(stock, rule), *OUTLOOK_SETTINGS)
        if not page_settings and name not in (*known, *_SELECTORS, *DESIGN_PARAMETERS):
            raise unknown_input(name, known, brief=False)
    scenario = read_scenario(stock, others, page_settings=page_settings, this_year=this_year)
    return _asked(scenario, own, plans), scenario


def outlook_in(query: Query, scenario: Scenario) -> tuple[AskedOutlook | EffortOutlook, Query]:
    """What a page's address asks for, and the query without whatever was refused. Raises `NoModelError`."""
    parameters = Parameters(((name, text) for name, text in query.given.items() if name.startswith(PREFIX)), True)
    given = set(parameters.unread)
    asked = _asked(scenario, parameters, ())
    return asked, query.without(given - parameters.accepted.keys(), *parameters.problems)


def _asked(scenario: Scenario, parameters: Parameters, plans: Sequence[str]) -> AskedOutlook | EffortOutlook:
    settings = read_settings(parameters)
    listed = parameters.take(PREFIX + PLAN, str, None)
    texts = [*plans, *([] if listed is None else listed.split(PLAN_SEPARATOR))]
    for name in list(parameters.unread):
        names = tuple(PREFIX + each for each in (PLAN, *OUTLOOK_SETTINGS))
        parameters.refuse(unknown_input(name, names, parameters.lenient), name)
    if has_effort_outlook(scenario) and model_name(Basis(scenario, settings)) is None:
        if texts or settings.given:
            no_plans = Message("This stock is managed by effort, so its outlook takes no plan and no setting.")
            parameters.refuse(InputError(no_plans), *parameters.accepted)
        return effort_outlook(scenario)
    outlook = _built(scenario, settings, parameters)
    return AskedOutlook(outlook, _read_plans(outlook, texts, parameters))


def _built(scenario: Scenario, settings: OutlookSettings, parameters: Parameters) -> Outlook:
    """A page does without the one setting that is in the way, or else without all. Failing that, it hears the cause."""
    try:
        return build_outlook(scenario, settings)
    except InputError as refusal:
        names = [name for name, _value in settings.given] if parameters.lenient else []
        for dropped in [*([name] for name in reversed(names)), names] if names else []:
            with suppress(InputError):
                outlook = build_outlook(scenario, settings.only(*(name for name in names if name not in dropped)))
                parameters.refuse(refusal, *(PREFIX + name for name in dropped))
                return outlook
        raise


def _read_plans(outlook: Outlook, texts: Sequence[str], parameters: Parameters) -> tuple[Plan, ...]:
    texts = list(dict.fromkeys(text.strip() for text in texts))
    if len(texts) > MOST_PLANS:
        parameters.refuse(InputError(Message("An outlook takes {limit} plans at most.", limit=MOST_PLANS)))
    plans = []
    for text in texts[:MOST_PLANS]:
        try:
            plans.append(outlook.project(read_plan(text)).plan)
        except InputError as error:
            parameters.refuse(error)
    return tuple(plans)
