"""The schema of `stock.toml`, up to format version 3. `docs/packs.md` describes it for authors."""

import math
from collections.abc import Iterable
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, Strict, model_validator

from pafdash.messages import InputError, Message, Text, Wording, excerpt
from pafdash.packs.places import place_in_words
from pafdash.policy.zones import ReferencePoints, Zone
from pafdash.provenance import Provenance
from pafdash.store.saving import DEVICE_NAMES
from pafdash.tables.problems import not_one_of

FORMAT_VERSION = 3  # each version only adds optional keys to the one before
FIRST_YEAR = 1800
LAST_YEAR = 2200
LARGEST_VALUE = 1e12
SLUG = r"^[a-z0-9][a-z0-9-]*$"
OWN_TABLE = "own"  # the source of a stock that was made from a user's table
OWN_SOURCE = "your-changes"  # of whatever a user has saved over a pack
TABLE_KEYS = ("year", "unit", "source", "provenance")  # columns that are not series
_RESERVED = Message("This name is reserved.")


def _both_languages(value: Any) -> Any:
    return {"en": value, "fr": value} if isinstance(value, str) else value


def _in_order(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise InputError(Message("The first value must not be above the second."))
    return pair


def _no_device(name: str) -> str:
    if DEVICE_NAMES.fullmatch(name):
        raise InputError(_RESERVED)
    return name


Words = Annotated[Text, BeforeValidator(_both_languages)]
Name = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]*$", max_length=40)]
Slug = Annotated[str, Field(pattern=SLUG, max_length=40)]
Number = Annotated[float, Strict(), Field(ge=-LARGEST_VALUE, le=LARGEST_VALUE)]
Fraction = Annotated[float, Strict(), Field(ge=0, le=1)]
Positive = Annotated[Number, Field(gt=0)]
RemovalRate = Annotated[Fraction, Field(gt=0)]
Decimals = Annotated[int, Strict(), Field(ge=0, le=6)]
Percentile = Annotated[float, Strict(), Field(ge=0, le=100)]
Year = Annotated[int, Strict(), Field(ge=FIRST_YEAR, le=LAST_YEAR)]
Years = Annotated[tuple[Year, Year], AfterValidator(_in_order)]
Flag = Annotated[bool, Strict()]
Role = Literal["in-force", "candidate", "superseded"]
IN_FORCE: Role = "in-force"
IntervalKind = Literal["normal", "lognormal", "bootstrap", "model"]
NATURAL_SCALE: tuple[IntervalKind, ...] = ("normal", "model")  # the others' errors are taken on the log scale


class Section(BaseModel):
    """Any part of a pack: unchangeable, and an unknown key is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class FieldError(InputError):
    """A fault that one field of a document is to blame for. Its message names the field in people's words."""

    def __init__(self, field: str, problem: Wording, content: object = None) -> None:
        super().__init__(Message("{name}: {problem}", name=place_in_words(field, content), problem=problem))
        self.field = field
        self.problem = problem

    def within(self, content: object) -> "FieldError":
        """With the names that this document gives its series, areas and rules."""
        return FieldError(self.field, self.problem, content)

    @property
    def with_key(self) -> Message:
        """For someone who has the file to correct."""
        key = excerpt(self.field, 80)
        if f"“{key}”:" in str(self):
            return self.message
        return Message("{problem} In the file, this is “{key}”.", problem=self.message, key=key)


def require(field: str, name: str | None, choices: Iterable[str]) -> None:
    """Check that a field names something that the pack defines."""
    valid = tuple(choices)
    if name is not None and name not in valid:
        raise FieldError(field, not_one_of(name, valid))


class Source(Section):
    short: Words
    citation: Words
    cautions: tuple[Words, ...] = ()  # they go with any advice that rests on its figures


class Derivation(Section):
    """Reference points that were set as shares of a baseline mean."""

    years: Years
    limit_share: Fraction
    upper_share: Fraction


class Reference(Section):
    limit: Number
    upper: Number | None = None
    source: Slug
    derivation: Derivation | None = None
    provisional: Flag = False


class SeriesEntry(Section):
    name: Words
    phrase: Words | None = None  # the name as it reads inside a sentence, with its article
    meaning: Words
    measure: Words
    decimals: Decimals = 0
    minimum: Number = 0
    maximum: Number = 1e9
    more_is_worse: Flag = False
    direction_assumed: Flag = False  # nobody has said which way it counts
    never_ranked: Flag = False  # only reference points can give it a light
    zero_is_missing: Flag = False
    ranked: Flag = False  # lit by its own percentiles, even where the stock's lights come from reference points
    reference: Reference | None = None
    note: Words | None = None
    measures: Annotated[tuple[Words, ...], Field(max_length=20)] = ()  # what managers might do when it is in trouble

    @property
    def is_fraction(self) -> bool:
        return self.maximum == 1 and not self.measure.en

    @property
    def measure_id(self) -> str:
        """As the table reader names it."""
        return "fraction" if self.is_fraction else self.measure.en


class TableEntry(Section):
    # A name, never a path.
    file: Annotated[str, Field(pattern=r"^[A-Za-z0-9_-]+\.csv$", max_length=80), AfterValidator(_no_device)]
    source: Slug | None = None
    provenance: Provenance
    interval: IntervalKind | None = None
    decimal: Literal["point", "comma"] | None = None  # for a table whose own cells do not settle it
    demo: Flag = False  # simulated, and kept apart from every real figure


class UnitEntry(Section):
    name: Words
    references: dict[Name, Reference] = {}


class AreaEntry(Section):
    """An area as a report names it, which may cover several units or none."""

    name: Words
    units: tuple[Slug, ...] = ()


class Fact(Section):
    """A zone or a figure as it was published, by the area that it was published for. No advice is worked from it."""

    year: Year
    area: Slug
    source: Slug
    series: Name | None = None  # without one, the zone is the whole stock's
    zone: Zone | Literal["not_assessed"] | None = None
    value: Number | None = None
    qualifier: Literal["about", "over"] | None = None
    projected: Flag = False
    note: Words | None = None


class StatusEntry(Section):
    """Which series play which part on the Status page."""

    indicators: Annotated[tuple[Name, ...], Field(min_length=1)]
    removal: Name | None = None
    removal_lag: Annotated[int, Strict(), Field(ge=0, le=1)] = 0  # 1 where a year's rate is on the last year's stock
    removal_reference: RemovalRate | None = None
    instantaneous_reference: Positive | None = None  # the F that it was converted from
    removal_reference_name: Words | None = None  # where the reference is a benchmark, such as Fmsy
    catch: Name | None = None
    tac: Name | None = None
    recruitment: Name | None = None
    others: Annotated[tuple[Name, ...], Field(max_length=10)] = ()  # further series to draw
    projected: Flag = False  # a year's status is a prediction for the next fishery, at unchanged landings


class Group(Section):
    name: Words
    indicators: Annotated[tuple[Name, ...], Field(min_length=1, max_length=50)]


class LightsEntry(Section):
    record: Years
    baseline: Years | None = None  # without one, indicators are coloured by their reference points
    percentiles: Annotated[tuple[Percentile, Percentile], AfterValidator(_in_order)] = (33, 66)
    groups: Annotated[dict[Name, Group], Field(min_length=1, max_length=20)]
    notes: tuple[Words, ...] = ()
    colour_by: Literal["percentile", "reference"] = "percentile"

    @model_validator(mode="after")
    def _check_baseline(self) -> Self:
        if self.baseline and not self.record[0] <= self.baseline[0] <= self.baseline[1] - 2 <= self.record[1] - 2:
            raise FieldError("lights.baseline", Message("It must be three years or more, within the record."))
        return self

    @property
    def indicators(self) -> tuple[str, ...]:
        return tuple(name for group in self.groups.values() for name in group.indicators)


class PublishedFit(Section):
    name: Words
    values: dict[Name, Number]


Estimated = tuple[Positive, Percentile]  # an estimate, and its CV in percent


class StudyYear(Section):
    year: Year
    initial_t: Estimated
    post_season_t: Estimated
    harvest_percent: Estimated
    area_fished_m2: Estimated


class Study(Section):
    """A published fit of the spatial depletion model. It is no series, so it never moves the digest or the advice."""

    name: Words
    source: Slug
    beta: Annotated[float, Strict(), Field(ge=0.01, lt=1)]
    natural_mortality: Fraction
    weeks_after_survey: Annotated[int, Strict(), Field(ge=0, le=52)]
    survey: Name
    residual: Name | None = None
    years: Annotated[tuple[StudyYear, ...], Field(min_length=1, max_length=200)]

    @property
    def survival(self) -> float:
        """From the survey to the start of the next year."""
        return math.exp(-self.natural_mortality * self.weeks_after_survey / 52)


class EstimatorUse(Section):
    """An estimator that the stock offers: which series its results replace, and what was published from its example."""

    replaces: dict[Name, Name] = {}
    follows: dict[Name, Name] = {}  # a series that keeps its share of another, where a fit gives only the other
    reason: Words | None = None  # why it replaces nothing
    source: Slug | None = None
    published: tuple[PublishedFit, ...] = ()
    study: Study | None = None
    notes: tuple[Words, ...] = ()


class Manifest(Section):
    format: Annotated[int, Strict(), Field(ge=1, le=FORMAT_VERSION)]
    framework: Slug
    name: Words
    short_name: Words
    description: Words
    caveats: tuple[Words, ...] = ()
    default_year: Year
    default_rule: Slug
    default_unit: Slug | None = None
    units: Annotated[dict[Slug, UnitEntry], Field(max_length=50)] = {}
    status: StatusEntry
    lights: LightsEntry
    rules: dict[Slug, dict[str, Any]]  # the framework checks what is inside
    settings: dict[str, Any] = {}  # likewise
    outlook: dict[str, Any] = {}  # `packs.outlook` checks it
    estimators: dict[Slug, EstimatorUse] = {}
    areas: Annotated[dict[Slug, AreaEntry], Field(max_length=50)] = {}
    facts: Annotated[tuple[Fact, ...], Field(max_length=2000)] = ()
    sources: dict[Slug, Source]
    tables: Annotated[tuple[TableEntry, ...], Field(min_length=1, max_length=50)]
    series: Annotated[dict[Name, SeriesEntry], Field(max_length=200)]

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        require("default_rule", self.default_rule, self.rules)
        require("default_unit", self.default_unit or ("" if self.units else None), self.units)
        for position, table in enumerate(self.tables, 1):
            require(f"tables.{position}.source", table.source, self.sources)
        for name, entry in self.series.items():
            if name in TABLE_KEYS or name.endswith(("_lower", "_upper")):
                raise FieldError(f"series.{name}", _RESERVED)
            if entry.minimum >= entry.maximum:
                raise FieldError(f"series.{name}.maximum", Message("It must be above the minimum."))
            self._check_reference(f"series.{name}.reference", entry, entry.reference)
        for unit_id, unit in self.units.items():
            for name, reference in unit.references.items():
                require(f"units.{unit_id}.references", name, self.series)
                self._check_reference(f"units.{unit_id}.references.{name}", self.series[name], reference)
        for name, use in self.estimators.items():
            require(f"estimators.{name}.source", use.source, self.sources)
            if use.study:
                require(f"estimators.{name}.study.source", use.study.source, self.sources)
                require(f"estimators.{name}.study.survey", use.study.survey, self.series)
                require(f"estimators.{name}.study.residual", use.study.residual, self.series)
            for series in (*use.follows, *use.follows.values()):
                require(f"estimators.{name}.follows", series, self.series)
            for result, series in use.replaces.items():
                require(f"estimators.{name}.replaces.{result}", series, self.series)
        self._check_roles()
        self._check_status()
        self._check_groups()
        self._check_facts()
        return self

    def _check_roles(self) -> None:
        for rule_id, rule in self.rules.items():
            if "role" in rule:
                require(f"rules.{rule_id}.role", str(rule["role"]), get_args(Role))
        if in_force := [rule_id for rule_id in self.rules if self.role_of(rule_id) == IN_FORCE]:
            require("default_rule", self.default_rule, in_force)

    def role_of(self, rule_id: str) -> Role | None:
        """None in a pack without roles. In one with roles, a rule that gives none is a candidate."""
        has_roles = any("role" in rule for rule in self.rules.values())
        role: Role = self.rules.get(rule_id, {}).get("role", "candidate")
        return role if has_roles else None

    @property
    def holds_rule_in_force(self) -> bool:
        """Whether the default rule's advice may be given as today's."""
        return self.role_of(self.default_rule) in (None, IN_FORCE)

    @property
    def coded_rules(self) -> dict[str, dict[str, Any]]:
        """The rules that the framework builds, each without its role. The others are formulas."""
        return {
            rule_id: {key: value for key, value in rule.items() if key != "role"}
            for rule_id, rule in self.rules.items()
            if not is_formulas(rule)
        }

    @property
    def coded_rule_id(self) -> str:
        """The rule that the framework's own series follow: the default one, unless that is in formulas."""
        coded = self.coded_rules
        return self.default_rule if self.default_rule in coded else next(iter(coded), self.default_rule)

    def _check_facts(self) -> None:
        for area_id, area in self.areas.items():
            for unit_id in area.units:
                require(f"areas.{area_id}.units", unit_id, self.units)
        seen = set()
        for position, fact in enumerate(self.facts, 1):
            require(f"facts.{position}.area", fact.area, self.areas)
            require(f"facts.{position}.source", fact.source, self.sources)
            require(f"facts.{position}.series", fact.series, self.series)
            if (fact.zone is None) == (fact.value is None) or (fact.zone is None and fact.series is None):
                raise FieldError(f"facts.{position}", Message("Give either a zone, or a series and its value."))
            key = (fact.year, fact.area, fact.series, fact.zone is None, fact.projected)
            if key in seen:
                raise FieldError(f"facts.{position}", Message("{year} is given twice.", year=fact.year))
            seen.add(key)

    def _check_reference(self, field: str, entry: SeriesEntry, reference: Reference | None) -> None:
        if reference is None:
            return
        require(f"{field}.source", reference.source, self.sources)
        better = -1 if entry.more_is_worse else 1
        if reference.upper is not None and (reference.upper - reference.limit) * better <= 0:
            raise FieldError(f"{field}.upper", Message("The USR must be on the better side of the LRP."))

    def _check_status(self) -> None:
        fractions = [name for name, entry in self.series.items() if entry.is_fraction]
        for name in self.status.indicators:
            require("status.indicators", name, (key for key, entry in self.series.items() if entry.reference))
        require("status.removal", self.status.removal, [*self.measured_in("%"), *fractions])
        for name in self.status.others:
            require("status.others", name, self.series)
        require("status.catch", self.status.catch, self.measured_in("t"))
        require("status.tac", self.status.tac, self.measured_in("t"))
        require("status.recruitment", self.status.recruitment, self.series)

    def _check_groups(self) -> None:
        free = dict.fromkeys(self.series)  # an indicator belongs to one group
        for group_id, group in self.lights.groups.items():
            if group_id in self.series or group_id == "overall":
                raise FieldError(f"lights.groups.{group_id}", _RESERVED)
            for name in group.indicators:
                require(f"lights.groups.{group_id}.indicators", name, free)
                del free[name]

    def measured_in(self, measure: str) -> list[str]:
        """The ids of the series whose unit is written this way in English."""
        return [name for name, entry in self.series.items() if entry.measure.en == measure]


def is_formulas(rule: dict[str, Any]) -> bool:
    """A table of steps is formulas. A list of them belongs to a step rule of the harvest-curve framework."""
    return isinstance(rule.get("steps"), dict)


def require_zoned_stock(manifest: Manifest, points: ReferencePoints | None) -> None:
    """For a framework that works from one stock size, with both reference points and a removal reference."""
    if len(manifest.status.indicators) > 1 or not points or points.upper is None or points.more_is_worse:
        raise FieldError("status.indicators", Message("This framework needs one series, with an LRP below a USR."))
    if manifest.status.removal_reference is None:
        raise FieldError("status.removal_reference", Message("It is required."))
