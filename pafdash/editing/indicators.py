"""A new stock's other series as lights, each with the direction in which it counts."""

from collections.abc import Mapping
from typing import Any

from pafdash.editing.directions import is_relative_pressure, more_is_worse
from pafdash.editing.matching import direction_note
from pafdash.editing.references import SOURCE, ReferenceBasis
from pafdash.editing.writing import both
from pafdash.messages import InputError, Message, excerpt
from pafdash.tables.headings import key_of
from pafdash.tables.problems import about
from pafdash.tables.series import FoundSeries

ASSUMED = "assumed"
OTHERS = "others"
_GROUP_NAMES = {ASSUMED: Message("Indicators where more is assumed to be better"), OTHERS: Message("Other indicators")}
_JUST_OVER_ONE = 1 + 1e-9  # a pack's two points must differ, and fishing at its reference is not too much


def directed(
    basis: ReferenceBasis, others: Mapping[str, tuple[str, FoundSeries]]
) -> tuple[dict[str, dict[str, Any]], dict[str, Any]]:
    """For series by id, each with its role: what to add to their entries, and their groups of lights.

    Those whose direction nothing gives are a group of their own, so that every view of the lights says so.
    """
    entries: dict[str, dict[str, Any]] = {}
    members: dict[str, list[str]] = {group: [] for group in _GROUP_NAMES}
    guessed: dict[bool, list[str]] = {True: [], False: []}
    for name, (role, series) in others.items():
        given = _given(basis, series)
        by_name = True if role == "removal" else more_is_worse(series.heading)
        worse = bool(by_name) if given is None else given
        entries[name] = {"more_is_worse": worse}
        members[ASSUMED if given is None and by_name is None else OTHERS].append(name)
        if given is None and by_name is not False:
            guessed[worse].append(series.name)
        if worse and is_relative_pressure(series.heading):
            entries[name]["reference"] = {"limit": _JUST_OVER_ONE, "upper": 1, "source": SOURCE}
    for worse, names in guessed.items():
        if names:
            setting = "more_is_better" if worse else "more_is_worse"
            words = Message(
                "{sentence} To reverse one, list it in {name}.", sentence=direction_note(names, worse), name=setting
            )
            basis.table.note(words)
    groups = {group: {"name": both(_GROUP_NAMES[group]), "indicators": ids} for group, ids in members.items() if ids}
    return entries, groups


def _given(basis: ReferenceBasis, series: FoundSeries) -> bool | None:
    worse, better = (
        series.heading.names(*(key_of(name) for name in basis.given(setting).split(",") if name.strip()))
        for setting in ("more_is_worse", "more_is_better")
    )
    if worse and better:
        raise InputError(about(excerpt(series.name), Message("More of it cannot be both better and worse.")))
    return worse if worse or better else None
