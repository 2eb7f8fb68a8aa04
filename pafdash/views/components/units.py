"""The other units that a number box accepts."""

from pafdash.locale import Translator
from pafdash.messages import Format
from pafdash.tables.headings import MASS_T

_TYPED_MASSES = {
    **{name: name for name in ("kg", "t", "kt", "million lb")},
    **dict.fromkeys(("lb", "lbs", "pounds", "livres"), "lb"),
    "tonnes": "t",
}


def typed_units(_: Translator, format: Format, maximum: float) -> dict[str, float]:
    """Each unit that may follow a typed number, with its size in the box's own. A catch rate may drop its effort."""
    if format.percent:
        return {}
    own = _.suffix(format).strip().lower()
    if not own and maximum == 1:
        return {"%": 0.01}
    mass, per, effort = own.partition("/")
    if mass not in _TYPED_MASSES:
        return {}
    sizes = {typed: MASS_T[name] / MASS_T[_TYPED_MASSES[mass]] for typed, name in _TYPED_MASSES.items()}
    return sizes | {typed + per + effort: size for typed, size in sizes.items()}
