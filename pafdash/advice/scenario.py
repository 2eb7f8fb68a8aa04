"""A scenario: a stock, unit, year and rule, and the inputs that have been moved."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from difflib import get_close_matches
from functools import cached_property, lru_cache, partial
from os import PathLike

from numpy.typing import ArrayLike

from pafdash.advice.catalogue import advice_years, load_catalogue, rule_ids, rule_of
from pafdash.advice.light_settings import LIGHT_PARAMETERS, LightSettings, read_light_settings
from pafdash.advice.query import arranges_a_page
from pafdash.messages import InputError, Message, Wording, excerpt
from pafdash.packs.pack import formula_numbers, short_hash
from pafdash.packs.stock import Stock, Unit
from pafdash.policy.evaluation import Evaluation
from pafdash.policy.expression import Expr, known, maximum, where
from pafdash.provenance import PROVENANCES, Provenance
from pafdash.rules.custom import CORNER_PARAMETERS, CUSTOM, DESIGN_PARAMETERS, RULE_FILE, read_design
from pafdash.rules.inputs import FLIP, FLIPS, OBSERVED, Input, Note, read_choice
from pafdash.rules.parameters import DEMO, Parameters, read_year
from pafdash.rules.rule import Rule

YearsOf = Callable[[Stock, Unit], Iterable[int]]


@dataclass(frozen=True, eq=False)
class Scenario:
    stock: Stock
    unit: Unit
    year: int  # of the status; the advice is for the next year's fishery
    rule: Rule
    changes: Mapping[str, float]
    lights: LightSettings
    stands_in: bool = False  # the stock's demo data, unasked, since it has no real series

    @cached_property
    def observed(self) -> dict[str, float]:
        return {entry.name: entry.observed_in(self.year) for entry in self.rule.inputs}

    @cached_property
    def values(self) -> dict[str, float]:
        """Everything that the rule's graph reads."""
        return {**self.observed, **self.changes, **{OBSERVED + name: value for name, value in self.observed.items()}}

    @cached_property
    def evaluate(self) -> Evaluation:
        return Evaluation(self.values)

    @contextmanager
    def sharing_work(self) -> Iterator[Evaluation]:
        """`evaluate`, which need not redo what the moved inputs leave as it was in an earlier scenario."""
        self.evaluate.adopt(shared := _shared_numbers(self.rule, self.year, frozenset(self.changes)))
        yield self.evaluate
        if not shared:
            shared.update(self.evaluate.unaffected_by(self.changes))

    def moving(self, inputs: Mapping[str, ArrayLike]) -> Evaluation:
        """The graph with these inputs moved as well."""
        return Evaluation({**self.values, **inputs})

    def unmoved(self) -> "Scenario":
        return replace(self, changes={}, lights=replace(self.lights, flipped=()))

    def in_year(self, year: int) -> "Scenario":
        """Another year as it was observed, under this scenario's weights and settings."""
        lasting = {name: value for name, value in self.changes.items() if not self.rule.settable[name].yearly}
        return replace(self, year=year, changes=lasting)

    @property
    def link_digest(self) -> str:
        """The stock's digest, which leaves out every rule in formulas but the default one, with this rule's."""
        manifest = self.stock.manifest
        if not self.rule.file or self.rule.own or self.rule.id == manifest.default_rule:
            return self.stock.digest
        return f"{self.stock.digest}-{short_hash(formula_numbers(manifest.rules[self.rule.id]))}"

    def say(self, notes: Iterable[Note]) -> list[Wording]:
        return [note.wording for note in notes if self.evaluate.holds(note.when)]

    @property
    def provenance_code(self) -> Expr:
        """The advice's position in PROVENANCES: that of its weakest input, and never better than recomputed."""
        return _provenance_code(
            self.rule, self.year, self.rule.own or self.rule.provenance == "user" or self.stock.points_changed
        )

    @cached_property
    def simulated(self) -> Expr:
        return self.provenance_code.equals(PROVENANCES.index("simulated"))

    @property
    def provenance(self) -> Provenance:
        return PROVENANCES[int(self.evaluate(self.provenance_code))]


@lru_cache(maxsize=32)
def _shared_numbers(rule: Rule, year: int, moved: frozenset[str]) -> dict[Expr, float]:
    return {}


@lru_cache(maxsize=64)
def _provenance_code(rule: Rule, year: int, own: bool) -> Expr:
    codes = [
        where(entry.moved, PROVENANCES.index("user"), observed_code(entry, year))
        for entry in rule.settable.values()
        if not entry.is_reading
    ]
    return maximum(PROVENANCES.index("user" if own else "recomputed"), *codes)


def observed_code(entry: Input, year: int) -> Expr | int:
    """The position in PROVENANCES of the input's value before it is moved."""
    if entry.stand_in is not None and entry.series:
        return known(entry.stand_in) * PROVENANCES.index(entry.series.provenance)
    found = entry.series.observations.get(entry.year_for(year)) if entry.series else None
    return PROVENANCES.index(found.origin.provenance if found else "published")


def open_scenario(
    stock_id: str,
    settings: Iterable[tuple[str, str]],
    data_dir: str | PathLike[str] | None,
    years: YearsOf = advice_years,
    **selectors: object,
) -> Scenario:
    """The scenario that a command or a script names. It has no page, so a page's parameter is a mistake."""
    chosen = [(name, str(value)) for name, value in selectors.items() if value is not None]
    stock = load_catalogue(data_dir).stock(stock_id)
    parameters = Parameters([*chosen, *settings])
    return read_scenario(stock, parameters, years, page_settings=False, this_year=date.today().year)


def read_scenario(
    stock: Stock,
    parameters: Parameters,
    years: YearsOf = advice_years,
    page_settings: bool = True,
    other_rule: Callable[[Stock, Unit], Rule | None] | None = None,
    this_year: int = 0,
) -> Scenario:
    """Read every parameter but any `page_settings`, which stay unread. `years` gives those that may be asked for.

    `other_rule` is for a page about some other model than the stock's rule, which never uses demo data.
    Figures typed over demo values may be for any year up to `this_year`.
    """
    unit = parameters.take("unit", partial(read_unit, stock), stock.default_unit)
    offers_demo = stock.demo is not None
    asked = offers_demo and parameters.take(DEMO, partial(read_choice, DEMO, choices=("yes", "no")), "no") == "yes"
    if stock.demo and not other_rule and (asked or not advice_years(stock, unit)):
        stock = stock.demo
        unit = stock.units[unit.id]
    manifest = stock.manifest
    stands_in = stock.is_demo and offers_demo and not asked
    rule = (other_rule and other_rule(stock, unit)) or _read_rule(stock, unit, parameters)
    valid_years = set(years(stock, unit))
    usual = manifest.default_year
    if usual not in valid_years:
        usual = max(valid_years, default=usual)
    # A year that lacks a status indicator can still be worked, once the user supplies it.
    if years is advice_years and all(name in parameters.unread for name in manifest.status.indicators):
        valid_years |= {*_years_with_data(rule), *(range(usual, this_year + 1) if stands_in else ())}
    year = parameters.take("year", partial(read_year, years=valid_years), usual)
    lights = read_light_settings(manifest.lights, parameters)
    changes = {f"{FLIP}.{name}": 1.0 for name in lights.flipped if f"{FLIP}.{name}" in rule.settable}
    for entry in typed_inputs(rule):
        if (value := parameters.take(entry.name, entry.read, None)) is not None:
            changes[entry.name] = value
    for name in list(parameters.unread):
        if not (page_settings and arranges_a_page(name)):
            parameters.refuse(unknown_input(name, parameter_names(stock, rule), brief=parameters.lenient), name)
    return _without_clashes(Scenario(stock, unit, year, rule, changes, lights, stands_in), parameters)


def parameter_names(stock: Stock, rule: Rule) -> tuple[str, ...]:
    lights = (FLIP, *LIGHT_PARAMETERS) if stock.manifest.lights.baseline else ()
    demo = (DEMO,) if stock.demo or stock.is_demo else ()
    design = (RULE_FILE,) if rule.file else CORNER_PARAMETERS
    return (*(design if rule.own else ()), *(entry.name for entry in typed_inputs(rule)), *lights, *demo)


def _read_rule(stock: Stock, unit: Unit, parameters: Parameters) -> Rule:
    usual = stock.manifest.default_rule
    choices = (*stock.manifest.rules, CUSTOM) if RULE_FILE in parameters.unread else rule_ids(stock)
    rule_id = parameters.take("rule", partial(read_choice, "rule", choices=choices), usual)
    if rule_id != CUSTOM:
        return rule_of(stock, unit, rule_id)
    if design := read_design(parameters):
        try:
            return rule_of(stock, unit, rule_id, design)
        except InputError as error:
            parameters.refuse(error, RULE_FILE)
    for name in ("rule", "name"):
        parameters.accepted.pop(name, None)
    return rule_of(stock, unit, usual)


def _without_clashes(scenario: Scenario, parameters: Parameters) -> Scenario:
    for refusal in scenario.rule.refusals:
        if scenario.evaluate.holds(refusal.when):
            parameters.refuse(InputError(refusal.wording), *refusal.names)
            kept = {name: value for name, value in scenario.changes.items() if name not in refusal.names}
            return _without_clashes(replace(scenario, changes=kept), parameters)
    return scenario


def typed_inputs(rule: Rule) -> list[Input]:
    """The inputs that are set by their own name."""
    return [entry for entry in rule.settable.values() if entry.section != FLIPS]


STALE_LINK = Message("This link was made with other data than pafdash holds now, so its sender saw different numbers.")


def stale_data_warning(scenario: Scenario, digest: str | None) -> list[Message]:
    if digest is None or digest.strip().lower() in (scenario.stock.digest, scenario.link_digest):
        return []
    return [STALE_LINK]


def _years_with_data(rule: Rule) -> set[int]:
    moving = [(entry.series, entry.lag) for entry in rule.inputs if entry.series and not entry.fixed_year]
    return {year + min(lag, 1) for series, lag in moving for year in series.values}


def read_unit(stock: Stock, text: str) -> Unit:
    if not stock.manifest.units:
        raise InputError(Message("Unknown unit “{name}”: this stock is assessed as a whole.", name=excerpt(text)))
    return stock.units[read_choice("unit", text, tuple(stock.manifest.units))]


def unknown_input(name: str, names: tuple[str, ...], brief: bool) -> InputError:
    if name in DESIGN_PARAMETERS:
        return InputError(Message("“{name}” belongs to a custom rule: choose rule=custom as well.", name=name))
    unknown = Message("Unknown input “{name}”.", name=excerpt(name))
    if close := get_close_matches(name[:80], names, n=1):
        unknown = Message("{problem} Did you mean {name}?", problem=unknown, name=close[0])
    return InputError(
        unknown if brief else Message("{problem} Choose from: {choices}.", problem=unknown, choices=names)
    )
