"""Precautionary Approach advice for Canadian fisheries. The names below are the whole public Python API."""

from pafdash.api import advise, compliance, estimate, lights, list_estimators, list_stocks, outlook, series
from pafdash.messages import InputError
from pafdash.version import __version__

__all__ = [
    "InputError",
    "__version__",
    "advise",
    "compliance",
    "estimate",
    "lights",
    "list_estimators",
    "list_stocks",
    "outlook",
    "series",
]
