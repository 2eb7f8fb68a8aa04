"""Makes a `Rule` from a rule file, with a quota if it has a step `tac`."""

from collections.abc import Iterator
from dataclasses import replace

from pafdash.messages import RATE, ROUND_RATE, Message, Wording
from pafdash.packs.manifest import OWN_SOURCE, OWN_TABLE
from pafdash.packs.rule_file import RuleFile
from pafdash.packs.stock import Stock, Unit
from pafdash.policy.expression import MISSING, NEVER, constant, depends_on, known, maximum, surely, where
from pafdash.policy.uncertainty import Uncertain
from pafdash.policy.zones import CRITICAL, HEALTHY
from pafdash.rules.formulas.binding import RATE_STEP, TAC, BoundRule, bind
from pafdash.rules.formulas.functions import NOW
from pafdash.rules.formulas.presenting import judged_series, presentation_of
from pafdash.rules.formulas.removal import Base, base_of, rate_taken
from pafdash.rules.formulas.syntax import Part
from pafdash.rules.formulas.working import Working
from pafdash.rules.frameworks.harvest_curve import risks, wording
from pafdash.rules.frameworks.harvest_curve.allocation import allocate
from pafdash.rules.frameworks.harvest_curve.settings import CurveSettings, read_settings
from pafdash.rules.inputs import Note
from pafdash.rules.intervals import Estimate, estimate_of, zone_chance_notes
from pafdash.rules.presentation import Presentation
from pafdash.rules.quota import PREVIOUS_TAC, LimitedTac, limit_inputs, limits_of, range_notes
from pafdash.rules.rule import PROPOSED_TAC, USERS_RULE, Consequence, Rule, Step

# What the JSON already says of any rule, or of any with a quota.
OUTPUT_NAMES = (
    *("zone", "removal_rate", "rule_rate", "tac_t", "tac_t_lower", "tac_t_upper", "tac_t_least", "tac_t_most"),
    *("adjusted_biomass_t", "residual_t", "limit_risk_least", "limit_risk_most", "unlimited_tac"),
    *("limit_risk", "upper_risk", "next_biomass_t"),
)


def formula_rule(stock: Stock, unit: Unit, file: RuleFile) -> Rule:
    """Raises `InputError`, naming the step and the place, for a rule that cannot be worked on this stock."""
    manifest = stock.manifest
    settings = read_settings(stock, unit) if manifest.framework in ("harvest-curve", "formulas") else CurveSettings()
    projected = manifest.status.indicators[:1] if settings.projection and TAC in file.steps else ()
    bound = bind(stock, unit, file, settings.largest_bias, also=projected)
    base = base_of(bound)
    estimates = _estimates(bound, base, projected)
    rule = _without_quota(bound, estimates)
    if TAC in file.steps:
        rule = _with_quota(rule, bound, base, settings, estimates)
    rule = _with_cautions(rule, bound, settings)
    return replace(rule, presentation=presentation_of(rule, bound))


def _estimates(bound: BoundRule, base: Base | None, also: tuple[str, ...]) -> dict[str, Estimate]:
    """This year's figure with its error, for a series that is judged and for the one that the TAC rests on."""
    names = [*bound.judged, *also, *([_surveyed(bound, base)] if TAC in bound.file.steps else [])]
    series = {name: bound.series[name] for name in names if name in bound.series}
    return {name: estimate_of(each.current, each.values[NOW]) for name, each in series.items()}


def _surveyed(bound: BoundRule, base: Base | None) -> str:
    """The series that the TAC is a share of, or else the first that it uses. Empty if it uses none."""
    behind_tac = bound.program.behind(TAC)
    used = [name for name in bound.series if name in behind_tac and name != PREVIOUS_TAC]
    harvested = [name for name in used if base and depends_on(base.tonnes, bound.compiled.value(name))]
    return next(iter(harvested or used), "")


def _without_quota(bound: BoundRule, estimates: dict[str, Estimate]) -> Rule:
    file = bound.file
    compiled = bound.compiled
    working = Working(compiled, bound.formats, bound.usual)
    reference = bound.stock.manifest.status.removal_reference
    rate = compiled.value(RATE_STEP) if RATE_STEP in file.steps else MISSING
    is_users = file.source in (None, OWN_SOURCE, OWN_TABLE)
    judged = estimates.get(bound.status) if len(bound.judged) == 1 else None
    chances = bound.judged[bound.status].probabilities(judged.uncertain) if judged else {}
    answer = compiled.value(bound.answer)
    return Rule(
        id=file.id,
        name=file.name,
        source=USERS_RULE if is_users else bound.stock.manifest.sources[file.source or ""],
        standing=_standing(bound, is_users),
        provenance="user" if is_users else "published",
        file=file,
        judged=judged_series(bound),
        inputs=(*bound.inputs, *(entry for estimate in estimates.values() for entry in estimate.inputs)),
        refusals=(
            *compiled.refusals(list(bound.parameters)),
            *(refusal for each in bound.series.values() for refusal in each.refusals),
        ),
        zone=compiled.zone(),
        zones={name: points.zone(compiled.value(name)) for name, points in bound.judged.items()},
        removal_rate=rate,
        answer_name=bound.labels[bound.answer],
        answer=working.format(answer, bound.formats[bound.answer])(answer),
        steps=tuple(_steps(bound, working)),
        values={
            **{name: compiled.value(name) for name in file.steps},
            **({"rule_rate": rate} if RATE_STEP in file.steps else {}),
            **({"removal_reference": constant(reference)} if reference and bound.answer != bound.status else {}),
            **{f"probability.{zone}": chance for zone, chance in chances.items()},
        },
        warnings=(*compiled.faults(bound.labels), *_previous_warnings(bound)),
        readings=(*file.notes, *_readings(bound)),
        presentation=Presentation(ranges=zone_chance_notes(chances, judged) if judged else ()),
    )


def _steps(bound: BoundRule, working: Working) -> Iterator[Step]:
    """This year's figures, then each step, with the advice last. No step acts on a running figure."""
    for name, series in bound.series.items():
        entry = series.current
        yield Step(name, entry.label, entry.format(entry.value), "start")
        if bound.bias and series.values[NOW] is not entry.value:
            cut = ~bound.bias.value.equals(0)
            change = entry.format(series.values[NOW] - entry.value)
            yield Step("survey_bias", bound.bias.label, change, "add", cut, ROUND_RATE(bound.bias.value))
    for name in sorted(bound.program.trees, key=lambda name: name == bound.answer):
        value = bound.compiled.value(name)
        shown = working.format(value, bound.formats[name])
        yield Step(name, bound.labels[name], shown(value), "start", aside=working.of_step(name))


def _with_quota(
    rule: Rule, bound: BoundRule, base: Base | None, settings: CurveSettings, estimates: dict[str, Estimate]
) -> Rule:
    """The committee's own cap and ceiling, and the areas, come after the rule's last step."""
    rule_t = bound.compiled.value(TAC)
    biomass_t = base.tonnes if base else MISSING
    survey = estimates.get(_surveyed(bound, base))
    unknown_error = Estimate(biomass_t, Uncertain(biomass_t, MISSING, MISSING, NEVER), (), ())
    biomass = survey if survey and survey.value is biomass_t else unknown_error
    limiting = limit_inputs(bound.previous)
    rate = rate_taken(bound, base)
    tac = LimitedTac(rate, biomass, limits_of(bound.previous, limiting), bound.tonnes, rule_t)
    stock_estimate = estimates.get(bound.stock.manifest.status.indicators[0])
    allocation = allocate(bound.stock, bound.unit, settings, tac, stock_estimate)
    rate_column, *risk_columns = _rate_columns(bound, biomass, base.label) if base else (None,)
    quota = allocation.quota(
        survey, bound.previous, bound.from_landings, rate_column, (*filter(None, risk_columns), *allocation.columns)
    )
    *before, own = rule.steps
    unlimited, *limits, last = allocation.steps()
    too_much = surely(allocation.tac_t > biomass_t)
    ranges = range_notes(quota.lower_t, quota.upper_t, quota.tac_t, survey, bound.tonnes) if survey else ()
    gives_rate = rate is not MISSING
    return replace(
        rule,
        inputs=(*rule.inputs, *limiting, *allocation.inputs),
        refusals=rule.refusals + allocation.sharing.refusals,
        removal_rate=where(too_much, MISSING, allocation.removal_rate) if gives_rate else MISSING,
        answer=bound.tonnes(allocation.tac_t),
        steps=(
            *before,
            replace(own, when=~unlimited.when),
            replace(unlimited, operation="start", aside=own.aside),
            *limits,
            replace(last, when=unlimited.when),
        ),
        values={**rule.values, "rule_rate": rate, **allocation.values},
        warnings=(
            *rule.warnings,
            *tac.warnings(bound.from_landings),
            *allocation.warnings,
            Note(Message("The TAC is more than the whole stock, so it is no share of it. Check the rule."), too_much),
        ),
        quota=quota,
        presentation=Presentation(
            sentence=allocation.sentence() if base else (),
            ranges=(*ranges, *rule.presentation.ranges, *allocation.ranges),
        ),
    )


def _rate_columns(bound: BoundRule, biomass: Estimate, label: Wording) -> list[Consequence]:
    """The options table's rate that the removal reference limits and, where the stock's error is known, its risk."""
    if bound.judges_spawners and bound.stock.manifest.status.removal_reference:
        why = Message("The removal reference is on females alone, and this rule does not work out their share.")
        return [Consequence("female_exploitation", Message("Females taken"), None, (Note(why),))]
    reference = bound.rate_reference
    if reference and biomass.kinds:
        return [*risks.reference_columns(biomass, reference)]
    basis = Note(Message("The TAC as a share of this figure: {name}.", name=label))
    rate = RATE.beside(*filter(None, [reference]))(PROPOSED_TAC / biomass.value)
    return [Consequence("removal_rate", Message("Removal rate"), rate, (basis,))]


def _with_cautions(rule: Rule, bound: BoundRule, settings: CurveSettings) -> Rule:
    reference = bound.rate_reference
    edited = maximum(NEVER, *(entry.moved for entry in bound.parameters.values()))
    flags: tuple[Note, ...] = ()
    warnings: list[Note] = []
    if reference and rule.gives_rate:
        reviewed = rule.provenance == "published" and not bound.stock.points_changed
        own_rate = rule.removal_rate <= rule.values["rule_rate"]
        as_published = ~edited & rule.zone.equals(HEALTHY) & own_rate if reviewed else NEVER
        flags = wording.over_reference(rule.removal_rate, reference, settings.excess_accepted, as_published)
        warnings += wording.reference_warnings(rule.removal_rate, reference, flags)
    if not rule.status_only:
        fishing = rule.zone.equals(CRITICAL) & (constant(rule.answer.value) > 0)
        warnings.append(Note(Message("This rule allows fishing in the critical zone."), fishing))
    warnings.append(Note(Message("You have changed the rule’s numbers."), edited))
    points = bound.points_series.reference
    if points and points.provisional:
        flags += (Note(Message("provisional reference points")),)
        warnings.append(Note(Message("The reference points are provisional: nobody has agreed them.")))
    return replace(rule, warnings=(*rule.warnings, *warnings), presentation=replace(rule.presentation, flags=flags))


def _previous_warnings(bound: BoundRule) -> Iterator[Note]:
    if PREVIOUS_TAC in bound.series:
        yield Note(Message("The rule uses last year’s landings, since we do not hold its TAC."), bound.from_landings)
    closure = year_after = NEVER
    for step, tree in bound.program.trees.items():
        lacking = NEVER
        for call in _calls(bound, tree, "limit_change"):
            tac_t, previous_t = map(bound.compiled.part, call.arguments[:2])
            lacking = lacking | ~known(previous_t)
            closure = closure | surely(tac_t.equals(0) & (previous_t > 0))
            year_after = year_after | surely(previous_t.equals(0) & (tac_t > 0))
        if lacking is not NEVER:
            words = Message(
                "The step “{step}” does not limit the change, since the figure to change from is missing.",
                step=bound.labels[step],
            )
            yield Note(words, lacking)
    if closure is not NEVER:
        yield Note(Message("A closure overrides the cap on yearly change."), closure)
        yield Note(Message("The year after a closure is not capped."), year_after)


def _calls(bound: BoundRule, tree: Part, function: str) -> list[Part]:
    """Those that are worked out for this year."""
    return [part for part in tree.walk() if part.kind == function and bound.compiled.has(part)]


def _standing(bound: BoundRule, is_users: bool) -> Wording:
    if bound.stock.points_changed and not is_users:
        return Message("The reference points have been changed, so this is not the rule that was reviewed.")
    usual = (
        Message("This is your own rule. Nobody has reviewed it.") if is_users else Message("It is not official advice.")
    )
    return bound.file.standing or usual


def _readings(bound: BoundRule) -> Iterator[Wording]:
    if TAC in bound.file.steps and any(len(each.inputs) > 1 for each in bound.series.values()):
        yield Message("Any range on the TAC allows for this year’s survey error alone. Earlier years count as exact.")
    if bound.bias:
        yield Message("A cut for survey bias comes off the biomass first, so it moves the zone and the rate as well.")
