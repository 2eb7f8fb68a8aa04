"""Every estimator, by name. Importing this loads them all."""

from operator import attrgetter
from pkgutil import resolve_name

from pafdash.estimators.contract import Estimator
from pafdash.estimators.discovery import declarations

_FOUND = map(resolve_name, declarations("estimators", "Estimator").values())
ESTIMATORS: dict[str, Estimator] = {each.name: each for each in sorted(_FOUND, key=attrgetter("order", "name"))}
