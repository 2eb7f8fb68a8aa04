"""Precautionary Approach advice for Canadian fisheries. The names below are the whole public Python API."""

from pafdash.api import advise, compliance, lights, list_stocks, series
from pafdash.messages import InputError

__version__ = "0.1.0"
__all__ = ["InputError", "__version__", "advise", "compliance", "lights", "list_stocks", "series"]
