"""Logs that say where something broke, and hold nobody's data."""

import logging
import traceback


def log_fault(what: str, error: BaseException) -> None:
    """Gives the kind of error and the lines of code. Its own text is left out, since that often quotes a value."""
    lines = "".join(traceback.format_tb(error.__traceback__))
    logging.getLogger("pafdash").error("%s: %s\n%s", what, type(error).__name__, lines)
