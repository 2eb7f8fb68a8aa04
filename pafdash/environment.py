"""A host's settings, which come from environment variables."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from pafdash.messages import InputError, Message, excerpt

REDIS_VARIABLE = "PAFDASH_REDIS_URL"


def text_setting(name: str) -> str:
    """The variable's text, which is empty if it is not set."""
    return os.environ.get(name, "").strip()


def whole_setting(name: str, default: int, least: int, most: int) -> int:
    """The variable as a whole number. Raises `InputError` unless it is from `least` to `most`."""
    text = text_setting(name) or str(default)
    is_whole = text.isascii() and text.isdigit() and len(text) < 10
    if not (is_whole and least <= int(text) <= most):
        problem = Message(
            "“{text}” is not a whole number from {minimum} to {maximum}.",
            text=excerpt(text),
            minimum=least,
            maximum=most,
        )
        raise InputError(Message("{name}: {problem}", name=name, problem=problem))
    return int(text)


@contextmanager
def needing_redis_extra() -> Iterator[None]:
    """Around an import that needs Celery or Redis, to say how to install them."""
    try:
        yield
    except ModuleNotFoundError as error:
        problem = Message("{name} needs Celery and Redis. Install pafdash with its “redis” extra.", name=REDIS_VARIABLE)
        raise InputError(problem) from error
