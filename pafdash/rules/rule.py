"""What a framework offers. Pages, commands and the API are written once against these types."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from pafdash.messages import Message, Quantity, Text, Wording
from pafdash.packs.manifest import Manifest, Role, Source
from pafdash.packs.rule_file import RuleFile
from pafdash.packs.stock import Series, Stock, Unit
from pafdash.policy.expression import ALWAYS, MISSING, NEVER, Expr, maximum, variable
from pafdash.policy.limits import Limits
from pafdash.policy.rate_curves import Shape
from pafdash.provenance import Provenance
from pafdash.rules.custom import CustomRule
from pafdash.rules.inputs import Input, Note
from pafdash.rules.presentation import NO_PRESENTATION, Presentation

PROPOSAL = "proposed_tac"
PROPOSED_TAC = variable(PROPOSAL)  # what the columns of an options table are functions of
EFFORT_PROPOSAL = "proposed_effort"
PROPOSED_EFFORT = variable(EFFORT_PROPOSAL)  # likewise with no quota: a change in effort, as a fraction
USERS_RULE = Source(
    short=Text("Your own rule", "Votre propre règle"),
    citation=Text("Your own rule, which is not published.", "Votre propre règle, qui n’est pas publiée."),
)


@dataclass(frozen=True, eq=False)
class Step:
    """One line of the arithmetic. `add` and `multiply` act on a running figure, which a `total` shows."""

    id: str
    label: Wording
    quantity: Quantity
    operation: Literal["start", "add", "multiply", "total"]
    when: Expr = ALWAYS
    aside: Wording | None = None


@dataclass(frozen=True, eq=False)
class Refusal:
    """Values that are each possible, but not together."""

    names: tuple[str, ...]
    wording: Message
    when: Expr


@dataclass(frozen=True, eq=False)
class Outline:
    """A rule that depends on one biomass and the recruitment trend alone, so it can be copied and simulated."""

    description: Wording
    open_shape: Shape  # before its closure
    closure: Input
    limits: Limits
    trend: Input
    uses_trend: bool


@dataclass(frozen=True, eq=False)
class Ceiling:
    """The most that one indicator lets the removal rate be."""

    indicator: Input
    at: Callable[[Expr], Expr]
    binds: Expr


@dataclass(frozen=True, eq=False)
class Consequence:
    """A consequence of `PROPOSED_TAC`. `basis` gives its assumptions, or why it is blank."""

    id: str
    label: Wording
    quantity: Quantity | None
    basis: tuple[Note, ...] = ()
    up_to: Quantity | None = None  # makes the figure a range
    cautions: tuple[Note, ...] = ()  # when the figure cannot be relied on
    flags: tuple[Note, ...] = ()  # a word beside the figure


@dataclass(frozen=True, eq=False)
class Area:
    """A fishing area's part of the TAC."""

    id: str
    name: Wording
    quota_t: Expr
    basis: tuple[Note, ...]


@dataclass(frozen=True, eq=False)
class Quota:
    tac_t: Expr
    biomass_t: Expr  # what a removal rate is a share of; missing where the rule has no such thing
    least_t: Expr  # with `most_t`, the span that missing indicators leave open
    most_t: Expr
    lower_t: Expr  # with `upper_t`, the TAC at the survey's 95% limits
    upper_t: Expr
    previous_t: Expr
    previous_is_landings: Expr
    reference_rate: Consequence | None  # the rate that the removal reference limits; none without `biomass_t`
    columns: tuple[Consequence, ...]
    areas: tuple[Area, ...] = ()


@dataclass(frozen=True, eq=False)
class Efforts:
    """The changes in effort that a committee might weigh, and what follows from `PROPOSED_EFFORT`."""

    rows: tuple[tuple[Wording, Expr], ...]
    columns: tuple[Consequence, ...]
    zone: Expr


@dataclass(frozen=True, eq=False)
class Rule:
    """A rule's arithmetic: a graph with named outputs. A framework leaves out the parts that it does not offer."""

    id: str
    name: Wording
    source: Source
    standing: Wording  # what weight the rule carries: agreed, proposed or the user's own
    inputs: tuple[Input, ...]
    zone: Expr
    zones: Mapping[str, Expr]
    removal_rate: Expr
    answer_name: Wording
    answer: Quantity
    steps: tuple[Step, ...]
    values: Mapping[str, Expr] = field(default_factory=dict)
    own: bool = False  # the user's, given in a link
    provenance: Provenance = "published"
    role: Role | None = None  # none in a pack without roles
    file: RuleFile | None = None  # for a rule in formulas
    judged: Series | None = None  # what its zone judges in each year, where that is not the stock's own status series
    refusals: tuple[Refusal, ...] = ()
    warnings: tuple[Note, ...] = ()
    readings: tuple[Wording, ...] = ()  # where we had to interpret the paper
    outline: Outline | None = None
    ceilings: tuple[Ceiling, ...] = ()
    efforts: Efforts | None = None
    quota: Quota | None = None
    presentation: Presentation = NO_PRESENTATION  # derived from the arithmetic where none is given

    @cached_property
    def settable(self) -> dict[str, Input]:
        return {entry.name: entry for entry in self.inputs if entry.section}

    @cached_property
    def moved(self) -> Expr:
        return maximum(NEVER, *(entry.moved for entry in self.settable.values()))

    @cached_property
    def off_record(self) -> tuple[Note, ...]:
        return tuple(note for entry in self.inputs if (note := entry.off_record))

    @property
    def gives_rate(self) -> bool:
        return self.removal_rate is not MISSING

    @property
    def status_only(self) -> bool:
        return self.quota is None and not self.gives_rate

    @property
    def looks_ahead(self) -> bool:
        """Whether the answer is advice for the next fishery, rather than a measure of the year itself."""
        return self.quota is not None or self.presentation.curve is not None or bool(self.file and self.gives_rate)

    def section(self, name: str) -> list[Input]:
        return [entry for entry in self.inputs if entry.section == name]


@dataclass(frozen=True)
class Simulation:
    """A stock's scenario for testing rules."""

    source: Source
    start_year: int
    start_t: float
    recruitment_t: tuple[float, ...]
    implied_years: int  # how many of those come from surveys
    defaults: Mapping[str, float]


@dataclass(frozen=True)
class Ratio:
    """A rate that is a year's catch over the biomass of `lag` years before. Each is named by its series."""

    series: str
    catch: str
    biomass: str
    lag: int = 0
    partial: bool = False  # it counts only a part of the catch, such as the females


def removal_ratio(manifest: Manifest, biomass: str, partial: bool = False) -> list[Ratio]:
    """The Status page's removal rate as a share of this biomass, if the stock has such a rate and a catch."""
    status = manifest.status
    if not (status.removal and status.catch) or status.instantaneous_reference:
        return []
    return [Ratio(status.removal, status.catch, biomass, status.removal_lag, partial)]


@dataclass(frozen=True)
class Framework:
    """The code behind a kind of stock. Each function raises `InputError` for a pack that does not suit it."""

    build_rule: Callable[[Stock, Unit, str, CustomRule | None], Rule]
    simulation: Callable[[Stock, Unit], Simulation | None] = lambda _stock, _unit: None
    explorer: Callable[[Stock, Unit], Rule | None] = lambda _stock, _unit: None  # published models to try out
    takes_corners: bool = False  # offers the rule `custom`, which a link gives as corners
    # Given the series that a user has saved in each year, the values that must follow. A missing one is emptied.
    follow: Callable[[Stock, Unit, Mapping[int, set[str]]], Mapping[str, Mapping[int, float]]] = lambda *_given: {}
    ratios: Callable[[Manifest], list[Ratio]] = lambda _manifest: []
    admit_indicator: Callable[[dict[str, Any], str], None] = lambda _rules, _name: None  # into a manifest's rules
    rescale: Callable[[dict[str, Any], Callable[[float], float]], None] = lambda _rules, _level: None  # to new points
