"""A new stock's other series as lights, each with the direction in which it counts."""

from collections.abc import Mapping
from typing import Any

from pafdash.advice.lights import direction_notes
from pafdash.editing import roles
from pafdash.editing.directions import is_relative_pressure, more_is_worse
from pafdash.editing.references import SOURCE, ReferenceBasis
from pafdash.messages import InputError, Message, excerpt
from pafdash.tables.problems import about
from pafdash.tables.series import FoundSeries

_JUST_OVER_ONE = 1 + 1e-9  # a pack's two points must differ, and fishing at its reference is not too much
_WORSE_BY_ROLE = {"removal": True, "recruitment": False}


_UNLIT_ROLES = ("catch", "tac")  # they follow the committee's choice, so a cut must not show as a red light


def directions_of(basis: ReferenceBasis, others: Mapping[str, tuple[str, FoundSeries]]) -> dict[str, dict[str, Any]]:
    """For series by id, each with its role: what to add to their entries. What was assumed goes into the notes."""
    given = _given(basis)
    entries: dict[str, dict[str, Any]] = {}
    assumed = []
    for name, (role, series) in others.items():
        relative = is_relative_pressure(series.heading)
        stated = given.get(series.name, True if relative else _WORSE_BY_ROLE.get(role))
        worse = more_is_worse(series.heading) if stated is None else stated
        entries[name] = {"more_is_worse": worse}
        if stated is None and role in _UNLIT_ROLES:
            entries[name]["never_ranked"] = True
        elif stated is None:
            entries[name]["direction_assumed"] = True
            assumed.append((excerpt(series.name), worse))
        if worse and relative:
            entries[name]["reference"] = {"limit": _JUST_OVER_ONE, "upper": 1, "source": SOURCE}
    for note in direction_notes(assumed):
        basis.table.note(note)
    return entries


def _given(basis: ReferenceBasis) -> dict[str, bool]:
    """By a series' name, whether the user has said that more is worse."""
    given: dict[str, bool] = {}
    for setting, worse in (("more_is_worse", True), ("more_is_better", False)):
        for name in filter(None, map(str.strip, basis.given(setting).split(","))):
            named = roles.headed(basis.others, name)
            if not named:
                basis.table.note(about(setting, Message("No column is named “{name}”.", name=excerpt(name))))
            if any(given.setdefault(each.name, worse) != worse for each in named):
                raise InputError(about(excerpt(name), Message("More of it cannot be both better and worse.")))
    return given
