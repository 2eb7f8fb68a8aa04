"""A page's address, once it has been read, and the names in it that arrange a page."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum, auto
from itertools import takewhile
from types import MappingProxyType
from typing import Any, Literal

from pafdash.advice.assumptions import TRIAL_NAMES
from pafdash.advice.light_settings import LIGHT_PARAMETERS
from pafdash.messages import Message
from pafdash.rules.custom import DESIGN_PARAMETERS
from pafdash.rules.inputs import FLIP
from pafdash.rules.parameters import EDIT_PREFIX, FIT_PREFIX, Parameters
from pafdash.rules.rule import Rule

Part = Literal["data", "rule", "inputs", "page"]
OUTLOOK_PREFIX = "outlook."  # its settings and plans, whose bare names a series or the Rules page may have


class PageSetting(StrEnum):
    """The parameters that arrange a page. They never change the advice, so the API lets them pass."""

    LANG = auto()
    DIGEST = auto()
    PANEL = auto()
    HOLD = auto()
    OPTIONS = auto()
    TARGET_TAC = auto()
    TARGET_RATE = auto()
    COMPARE = auto()
    FAN = auto()
    ESTIMATOR = auto()
    DATA = auto()
    DERIVE = auto()
    TABLE = auto()
    FILE = auto()
    INDICATOR = auto()
    AGAINST = auto()
    METHOD = auto()
    LAG = auto()
    WINDOW = auto()
    DETREND = auto()
    # Add new ones below. A released pack may have a series by any of these names, whose input then takes the parameter.
    STAGE = auto()
    MAP_YEAR = auto()
    TREND = "plot.trend"


PAGE_NAMES = (*PageSetting, *TRIAL_NAMES)
RULE_NAMES = ("rule", FLIP, *LIGHT_PARAMETERS, *DESIGN_PARAMETERS)  # set a rule up, without being its inputs
REFUSED_IN_A_PACK = (
    *("unit", "year", *RULE_NAMES, *TRIAL_NAMES),
    *takewhile(lambda setting: setting is not PageSetting.STAGE, PageSetting),
)


@dataclass(frozen=True)
class Query:
    """The parameters that were accepted, and why any others were not."""

    given: Mapping[str, str] = field(default_factory=dict)  # as written, in order: what a page keeps in its address
    problems: tuple[Message, ...] = ()
    parts: Mapping[str, Part] = field(default_factory=dict)  # which part each name belongs to
    values: Mapping[str, Any] = field(default_factory=dict)  # of the page settings that the page has read

    def __post_init__(self) -> None:
        for name in ("given", "parts", "values"):
            object.__setattr__(self, name, MappingProxyType(dict(getattr(self, name))))

    def part(self, *wanted: Part) -> dict[str, str]:
        """The parameters of some of its four parts.

        `data` chooses the unit, the year and whose figures. `rule` is the rule with its own settings, which hold in any
        year. `inputs` are the figures of one year that have been moved. `page` only arranges the page.
        """
        return {name: text for name, text in self.given.items() if self.parts.get(name, "page") in wanted}

    def without(self, names: Collection[str], *problems: Message) -> "Query":
        """With these names out of the address, and any reasons for that."""
        kept = {name: text for name, text in self.given.items() if name not in names}
        return replace(self, given=kept, problems=self.problems + problems)

    def with_value(self, name: str, value: object) -> "Query":
        return replace(self, values={**self.values, name: value})


def query_from(parameters: Parameters, rule: Rule | None = None) -> Query:
    """What a reader has accepted so far, sorted into parts by the rule that it chose."""
    parts = {name: _part_of(name, rule) for name in parameters.accepted}
    return Query(parameters.accepted, tuple(parameters.problems), parts)


def arranges_a_page(name: str) -> bool:
    return name in PAGE_NAMES or name.startswith((FIT_PREFIX, EDIT_PREFIX, OUTLOOK_PREFIX))


def _part_of(name: str, rule: Rule | None) -> Part:
    if rule and name in rule.settable:
        return "inputs" if rule.settable[name].yearly else "rule"
    if name in RULE_NAMES:
        return "rule"
    return "page" if arranges_a_page(name) else "data"
