"""What every rule that sets a TAC shares: the limits on it, its range, and the last steps of its arithmetic."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from pafdash.messages import RATE, ROUND_RATE, TONNES, Format, Message, Wording
from pafdash.packs.stock import Series, Stock, Unit
from pafdash.policy.expression import MISSING, Expr, known, maximum, surely, where
from pafdash.policy.limits import Limits
from pafdash.rules import terms
from pafdash.rules.inputs import OPTIONS, SETTINGS, Input, Note, Slider, hidden_input, round_step, slider_of
from pafdash.rules.intervals import Estimate
from pafdash.rules.rule import Step

PREVIOUS_TAC = "previous_tac"
LIMITS = ("max_change", "max_tac")
_MOST_TONNES = 1e8


def limits_of(previous: Input, limiting: tuple[Input, ...]) -> Limits:
    return Limits(previous.value, *(entry.value for entry in limiting))


def previous_tac(
    stock: Stock, unit: Unit, biomass: Input, set_aside: Callable[[Series], Expr] | None = None
) -> tuple[Input, tuple[Input, ...], Expr]:
    """Last year's TAC, the inputs behind it, and the condition that landings are standing in for it.

    `set_aside` gives the condition under which the recorded figure must not be used.
    """
    tacs, landings = (unit.series.get(name or "") for name in (stock.manifest.status.tac, stock.manifest.status.catch))
    found = {year: seen for series in (landings, tacs) if series for year, seen in series.observations.items()}
    either = Series(PREVIOUS_TAC, source.entry, dict(sorted(found.items()))) if (source := tacs or landings) else None
    announced = Input("previous_tac:announced", Message("TAC as announced"), None, series=tacs)
    top = round_step(max((seen.value for seen in found.values()), default=0) * 1.1 or slider_of(biomass).high / 2)
    entry = Input(
        PREVIOUS_TAC,
        Message("Last year’s TAC"),
        OPTIONS,
        TONNES,
        maximum=_MOST_TONNES,
        slider=Slider(0, top),
        series=either,
        optional=True,
    )
    hidden = [announced]
    if set_aside and either:
        hidden.append(recorded := hidden_input(either))
        entry = replace(entry, stand_in=where(set_aside(either), MISSING, recorded.value))
    from_landings = known(entry.value) & ~known(announced.value) & ~entry.moved
    notes = (
        Note(Message("We do not hold that year’s TAC, so these are its landings."), from_landings),
        Note(Message("Type it to compare with last year."), ~known(entry.value)),
    )
    entry = replace(entry, notes=notes)
    return entry, (entry, *hidden), from_landings


def limit_inputs(previous: Input) -> tuple[Input, ...]:
    """The cap on yearly change, and the ceiling."""
    return (
        Input(
            "max_change",
            Message("Cap on yearly change"),
            SETTINGS,
            replace(ROUND_RATE, decimals=0),
            maximum=1,
            optional=True,
            meaning=Message("How far the TAC may move from last year’s. A closure overrides it."),
        ),
        replace(
            previous,
            name="max_tac",
            label=Message("Ceiling on the TAC"),
            section=SETTINGS,
            series=None,
            stand_in=None,
            notes=(),
        ),
    )


@dataclass(frozen=True, eq=False)
class LimitedTac:
    """A rule's removal rate turned into tonnes, and held within the committee's limits."""

    rule_rate: Expr
    biomass: Estimate
    limits: Limits
    tonnes: Format = TONNES
    rule_t: Expr | None = None  # for a rule that works out its tonnes itself

    def at_rate(self, rate: Expr, biomass_t: Expr | None = None) -> Expr:
        biomass_t = self.biomass.value if biomass_t is None else maximum(biomass_t, 0)
        return self.limits.apply(_tonnes(rate, biomass_t), biomass_t)

    @cached_property
    def unlimited_t(self) -> Expr:
        return _tonnes(self.rule_rate, self.biomass.value) if self.rule_t is None else self.rule_t

    @cached_property
    def tac_t(self) -> Expr:
        return self.limits.apply(self.unlimited_t, self.biomass.value)

    @cached_property
    def removal_rate(self) -> Expr:
        limited = surely(~self.tac_t.equals(self.unlimited_t))
        return where(limited, self.tac_t / self.biomass.value, self.rule_rate)

    def limited_rate(self, rate: Expr) -> Expr:
        tac_t = self.at_rate(rate)
        return where(surely(~tac_t.equals(_tonnes(rate, self.biomass.value))), tac_t / self.biomass.value, rate)

    @cached_property
    def _capped_t(self) -> Expr:
        return self.limits.capped(self.unlimited_t, self.biomass.value)

    @cached_property
    def _cap_binds(self) -> Expr:
        return surely(~self._capped_t.equals(self.unlimited_t))

    @cached_property
    def _ceiling_binds(self) -> Expr:
        return surely(self.tac_t < self._capped_t)

    def sentence(self) -> tuple[Note, Note]:
        """Follows the rule's own sentence, whose rate is from before any limit."""
        rate = RATE(self.removal_rate)
        return (
            Note(
                Message("The cap on yearly change makes that {rate}.", rate=rate),
                self._cap_binds & ~self._ceiling_binds,
            ),
            Note(Message("The ceiling lowers that to {rate}.", rate=rate), self._ceiling_binds),
        )

    def steps(self) -> tuple[Step, ...]:
        """From the rule's TAC to the final one."""
        cap_t = self._capped_t - self.unlimited_t
        ceiling_t = self.tac_t - self._capped_t
        limited = self._cap_binds | self._ceiling_binds
        return (
            Step("unlimited_tac", Message("TAC before limits"), self.tonnes(self.unlimited_t), "total", limited),
            Step("max_change", Message("Cap on yearly change"), self.tonnes(cap_t), "add", self._cap_binds),
            Step("max_tac", Message("Ceiling on the TAC"), self.tonnes(ceiling_t), "add", self._ceiling_binds),
            Step("tac", terms.TAC, self.tonnes(self.tac_t), "total"),
        )

    def warnings(self, from_landings: Expr) -> tuple[Note, ...]:
        """Name the limit that binds, and say when a cap has been set aside."""
        capping = known(self.limits.max_change)
        previous_t = self.limits.previous_tac_t
        held: dict[str, Wording] = {"tac": self.tonnes(self.tac_t), "rule_tac": self.tonnes(self.unlimited_t)}
        if self.biomass.value is not MISSING:
            held["tac"] = Message("{tac} ({rate} of the biomass)", tac=held["tac"], rate=RATE(self.removal_rate))
        return (
            Note(
                Message("The cap on yearly change holds the TAC at {tac}. The rule alone gives {rule_tac}.", **held),
                self._cap_binds & ~self._ceiling_binds,
            ),
            Note(
                Message("The ceiling holds the TAC at {tac}. The rule alone gives {rule_tac}.", **held),
                self._ceiling_binds,
            ),
            Note(
                Message("The cap is measured from last year’s landings, since we do not hold its TAC."),
                capping & from_landings,
            ),
            Note(Message("A closure overrides the cap on yearly change."), capping & self.unlimited_t.equals(0)),
            Note(
                Message("The year after a closure is not capped."),
                capping & previous_t.equals(0) & (self.unlimited_t > 0),
            ),
            Note(
                Message("The cap on yearly change needs last year’s TAC, so it is not applied."),
                capping & ~known(previous_t),
            ),
        )


def _tonnes(rate: Expr, biomass_t: Expr) -> Expr:
    """A closed fishery takes nothing, even where the biomass is unknown."""
    return where(rate > 0, rate * biomass_t, 0)


def range_notes(
    lower_t: Expr, upper_t: Expr, tac_t: Expr, biomass: Estimate, tonnes: Format = TONNES
) -> tuple[Note, ...]:
    span = Message(
        "Survey error alone puts the TAC between {lower} and {upper}", lower=tonnes(lower_t), upper=tonnes(upper_t)
    )
    has_range = known(lower_t) & known(upper_t)
    return (
        *(
            Note(Message("{span} ({kind}).", span=span, kind=kind.wording), kind.when & has_range & (upper_t > lower_t))
            for kind in biomass.kinds
        ),
        Note(
            Message("This year’s survey has no interval, so the TAC has no range. The sandbox’s Settings take one."),
            ~has_range & (tac_t > 0),
        ),
    )


def risk_basis(biomass: Estimate) -> tuple[Note, ...]:
    """Where a risk in the options table comes from, or why it is blank."""
    absent = Message("This year’s survey has no interval. The sandbox’s Settings take one.")
    return (
        *(Note(Message("From the survey’s error ({kind}).", kind=kind.wording), kind.when) for kind in biomass.kinds),
        Note(absent, ~maximum(*(kind.when for kind in biomass.kinds))),
    )
