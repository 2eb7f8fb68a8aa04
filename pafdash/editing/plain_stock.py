"""The pack of a new stock: one series against an LRP and a USR, any others as lights, and its own rule or a line."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pafdash.editing import references, roles
from pafdash.editing.by_hand import with_parts
from pafdash.editing.indicators import directions_of
from pafdash.editing.matching import free_name, indicator_of
from pafdash.editing.own_rule import uses_name
from pafdash.editing.references import SOURCE, ReferenceBasis
from pafdash.editing.writing import Figures, both, lights_years
from pafdash.messages import InputError, Message, excerpt
from pafdash.packs.manifest import IN_FORCE
from pafdash.packs.rule_file import RuleFile
from pafdash.rules.formulas.binding import RATE_STEP, TAC
from pafdash.rules.frameworks import FORMULAS
from pafdash.tables.headings import MASS_T, measure_of, plain, qualified, without_measure
from pafdash.tables.measures import convertible, size_of, sizes_of
from pafdash.tables.problems import about
from pafdash.tables.series import FoundSeries, remeasured
from pafdash.tables.table import Table
from pafdash.tables.yearly import YearlyTable

MAIN_SERIES = "biomass"
STATUS_ALONE = RuleFile(steps={})  # a rule that asks nothing of a stock
_MOST_OTHERS = 49
_LEAST_PEAK = 1e-4  # a pack shows six decimals at most
_MOST_PEAK = 1e12
_ROLE_IDS = {"catch": "catch", "tac": "tac", "removal": "exploitation", "recruitment": "recruits"}
_ICES_STOCK_UNITS = "stocksizeunits"
# In ICES's summary table and in its download, which misspells one.
_UNITS_COLUMNS = {"unit": (_ICES_STOCK_UNITS,), "catch_unit": ("units", "catchesladingsunits", "catcheslandingsunits")}
_SCALED_MASSES = {1e3: ("kt", "1000 lb"), 1e6: ("million t", "million lb")}
_NOT_ICES_ADVICE = Message(
    "This is not ICES’s advice. Each year’s stock size sets the next year’s TAC here, with no forecast, and F is "
    "applied to that stock size and not to ages."
)


def plain_stock(
    table: Table, yearly: YearlyTable, settings: Mapping[str, str], rule: RuleFile | None = None
) -> tuple[dict[str, Any], Figures]:
    """The manifest's content and the figures. What was assumed goes into the table's notes."""
    main, basis = _stock_and_others(table, yearly, settings)
    table.note(Message("The stock is “{column}”.", column=excerpt(main.name, 100)))
    written = _written_in(basis, main, "unit")
    if not written:
        raise InputError(
            Message(
                "The table does not say what unit “{column}” is in. Give it as unit: t, kt, kg or lb for a mass, or "
                "any other word, such as eggs or index.",
                column=excerpt(main.name),
            )
        )
    main = _in_tonnes(main, written, table)
    record = {year: point.value for year, point in main.by_year.items()}
    peak = max(main.values)
    if 0 < peak < _LEAST_PEAK or peak > _MOST_PEAK:
        raise InputError(
            Message(
                "The highest figure in “{column}” must be from 0.0001 to 10¹². Give it in another unit.",
                column=excerpt(main.name),
            )
        )
    entry: dict[str, Any] = _entry(main) | {"minimum": 0, "phrase": both(Message("the stock"))}
    entry["reference"] = references.stock_reference(basis, record, written, main.measure, entry["decimals"])
    status: dict[str, Any] = {"indicators": [MAIN_SERIES]}
    if rule is None or uses_name(rule, "removal_reference") or basis.gives_removal_reference:
        status |= references.removal_reference(basis)
    series = {MAIN_SERIES: main}
    entries = {MAIN_SERIES: entry}
    others = _named_others(basis, rule)
    directions = directions_of(basis, others)
    for name, (role, found) in others.items():
        series[name] = found
        entries[name] = _entry(found) | directions[name]
        if role:
            status[role] = name
    groups: dict[str, Any] = {"stock": {"name": "Stock", "indicators": [MAIN_SERIES]}}
    if others:
        groups["others"] = {"name": both(Message("Other indicators")), "indicators": [*others]}
    manifest = {
        **(_own_rule(rule) if rule else _reference_line()),
        "default_year": max(record),
        "status": status,
        "lights": {**lights_years(record), "colour_by": "reference", "groups": groups},
        "estimators": _estimators(main.measure == "t"),
        "series": entries,
        "caveats": [both(_NOT_ICES_ADVICE)] if _ICES_STOCK_UNITS in main.facts else [],
    }
    return manifest, {name: found.by_year for name, found in series.items()}


def series_names(table: Table, yearly: YearlyTable, settings: Mapping[str, str]) -> dict[str, str]:
    """Each series' heading by the id that a rule would use, the stock's first. It needs no reference points."""
    main, basis = _stock_and_others(table, yearly, settings)
    others = _named_others(basis, STATUS_ALONE)
    return {MAIN_SERIES: main.name} | {name: found.name for name, (role, found) in others.items() if role != "tac"}


def _stock_and_others(
    table: Table, yearly: YearlyTable, settings: Mapping[str, str]
) -> tuple[FoundSeries, ReferenceBasis]:
    series = with_parts(table, yearly.series, settings)
    main = roles.stock_series(series, settings.get("column", ""))
    return main, ReferenceBasis(table, settings, roles.of_the_same_stock(series, main))


def _named_others(basis: ReferenceBasis, rule: RuleFile | None) -> dict[str, tuple[str, FoundSeries]]:
    """Each with its role, by an id that the rule leaves free."""
    taken = [MAIN_SERIES, "stock", "others"]
    if rule:
        taken += [RATE_STEP, *rule.parameters, *rule.steps.keys() - {TAC}]
    named: dict[str, tuple[str, FoundSeries]] = {}
    for role, found in _others(basis):
        named[free_name(_ROLE_IDS.get(role, found.name), [*named, *taken])] = role, found
    return named


def _reference_line() -> dict[str, Any]:
    standing = Message(
        "This rule rises in a straight line from zero at the LRP to the removal reference at the USR. Nobody has "
        "reviewed it for this stock."
    )
    line = {"name": both(Message("Reference line")), "source": SOURCE, "standing": both(standing)}
    return {"framework": "harvest-curve", "default_rule": "reference-line", "rules": {"reference-line": line}}


def _own_rule(rule: RuleFile) -> dict[str, Any]:
    entry = rule.content() | {"role": rule.role or IN_FORCE, "source": SOURCE}
    return {"framework": FORMULAS, "default_rule": rule.id, "rules": {rule.id: entry}}


def _estimators(weighed: bool) -> dict[str, Any]:
    return {"schaefer": {}, "depletion": {}, "swept-area": {"replaces": {"biomass_t": MAIN_SERIES}} if weighed else {}}


def _written_in(basis: ReferenceBasis, series: FoundSeries, setting: str) -> str:
    """The unit of its figures as the table has them. Never a guess."""
    columns = _UNITS_COLUMNS[setting] if _ICES_STOCK_UNITS in series.facts else ()
    ices = next((series.facts[column] for column in columns if column in series.facts), "")
    stated = series.written_measure or measure_of(ices) or ices
    typed = basis.given(setting)
    given = qualified(series.name, measure_of(typed) or excerpt(typed))
    if plain(given or stated) in ("ton", "tons"):
        raise InputError(about(setting, Message("a ton may be metric or not. Write t for tonnes.")))
    if given and given != stated and _contradicts(given, stated):
        raise InputError(
            Message(
                "“{column}” says that it is in {found}, but {name} is given as {measure}.",
                column=excerpt(series.name),
                found=stated,
                name=setting,
                measure=given,
            )
        )
    return given or stated


def _contradicts(given: str, stated: str) -> bool:
    """A heading's “thousands” may be said to be kt, but not t. A catch rate is never a tonnage."""
    kind, size = size_of(stated) or ("", 1)
    if given.startswith(f"{stated}/"):  # the heading left out the effort
        return False
    if kind.startswith("per ") and convertible(given, stated):
        return len(set(sizes_of(given, stated))) > 1
    if kind == "count" and given in MASS_T:
        return given not in _SCALED_MASSES.get(size, ())
    return kind == "mass" or (bool(kind) and given in MASS_T)


def _in_tonnes(series: FoundSeries, written: str, table: Table) -> FoundSeries:
    """The reader has already converted what its heading gave as a mass."""
    if series.measure in MASS_T and written.startswith(f"{series.written_measure}/"):
        return replace(remeasured(series, table, series.written_measure), measure=written)
    return remeasured(series if series.measure in MASS_T else replace(series, measure=written), table, "t")


def _others(basis: ReferenceBasis) -> list[tuple[str, FoundSeries]]:
    """Each with its part on the Status page, if it has one. Reference points and constants are not indicators."""
    points = (*roles.LRP, *roles.USR, *roles.REMOVAL_REFERENCE, *roles.F_REFERENCE)
    varied = [
        each
        for each in basis.others
        if not each.heading.names(*points) and (len(set(each.values)) > 1 or each.heading.names(*roles.TAC))
    ]
    constant = [each.name for each in basis.others if each not in varied and not each.heading.names(*points)]
    if constant:
        names = tuple(map(excerpt, constant[:_MOST_OTHERS]))
        basis.table.note(Message("These columns never change, and were left out: {names}.", names=names))
    parts: dict[str, tuple[str, FoundSeries]] = {each.name: ("", each) for each in varied}
    for role, names in (("catch", roles.CATCH), ("tac", roles.TAC)):
        if found := roles.named(varied, names):
            written = _written_in(basis, found, "catch_unit")
            if written in MASS_T:
                parts[found.name] = role, _in_tonnes(found, written, basis.table)
            elif not written:
                words = Message(
                    "“{column}” gives no unit, so it is only an indicator. To use it as tonnage, give catch_unit.",
                    column=excerpt(found.name),
                )
                basis.table.note(words)
    if found := roles.named(varied, roles.RECRUITMENT):
        parts[found.name] = "recruitment", found
    if found := roles.named(varied, (*roles.HARVEST_RATE, *roles.INSTANTANEOUS_F, *roles.PRESSURE)):
        rate = _as_percent(basis, found)
        parts[found.name] = ("removal", rate) if rate else ("", found)
    ordered = sorted(parts.values(), key=lambda part: not part[0])
    if len(ordered) > _MOST_OTHERS:
        basis.table.note(Message("Only the first {count} other series became indicators.", count=_MOST_OTHERS))
    return ordered[:_MOST_OTHERS]


def _as_percent(basis: ReferenceBasis, series: FoundSeries) -> FoundSeries | None:
    """None where it is not known to be a harvest rate or an instantaneous F."""
    if series.measure in ("%", "fraction"):
        return remeasured(series, basis.table, "%")
    values = series.values
    described = series.facts.get(references.PRESSURE_DESCRIBED, "").upper()
    plainly_f = (
        series.measure == "1/yr" or described == "F" or (series.heading.names(*roles.INSTANTANEOUS_F) and not described)
    )
    pressure = "f" if plainly_f else ""
    kind = "rate" if series.heading.names(*roles.HARVEST_RATE) else basis.pressure or pressure
    if kind == "rate" and 0 <= min(values) <= max(values) <= 1:
        return remeasured(replace(series, measure="fraction"), basis.table, "%")
    if not kind and not described:
        words = Message(
            "“{column}” could be an instantaneous F or a harvest rate, so it is only an indicator. To say which, give "
            "pressure.",
            column=excerpt(series.name, 100),
        )
        basis.table.note(words)
    if kind != "f" or min(values) < 0:
        return None
    basis.table.note(
        Message(
            "“{column}” is an instantaneous F, and was turned into a harvest rate: 1 − exp(−F).",
            column=excerpt(series.name),
        )
    )

    def percent(instantaneous: float) -> float:
        return 100 * references.harvest_rate(instantaneous)

    points = {
        key: replace(point, value=percent(point.value), lower=percent(point.lower), upper=percent(point.upper))
        for key, point in series.points.items()
    }
    heading = replace(series.heading, text=f"1 − exp(−{without_measure(series.name)})")
    return replace(series, heading=heading, measure="%", points=points)


def _entry(series: FoundSeries) -> dict[str, Any]:
    """A bilingual heading gives each language its own half."""
    is_formula = series.name.startswith("1 − exp")
    halves = [series.name] if is_formula else [without_measure(half) for half in series.name.split("__")]
    english, french = (excerpt(half.replace("_", " ").strip() or series.name, 80) for half in (halves[0], halves[-1]))
    indicator = indicator_of(english, series.measure, series.values, "others")
    return {
        "name": {"en": english[:1].upper() + english[1:], "fr": french[:1].upper() + french[1:]},
        "meaning": both(Message("The column “{column}” of your table.", column=excerpt(series.name, 120))),
        "measure": indicator.measure,
        "decimals": min(indicator.decimals, 1) if series.measure == "%" else indicator.decimals,
        "minimum": -1e12,
        "maximum": 1e12,
    }
