"""The connection to Redis."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from pafdash.environment import REDIS_VARIABLE
from pafdash.messages import InputError, Message, UnavailableError

PREFIX = "pafdash:"
WAIT_SECONDS = 2
_OLDEST = (6, 2)  # the first with GETDEL, by which a worker claims a fit


def connect(url: str) -> Any:
    """It gives up soon, since a page is waiting. Its one retry replaces a connection that a restart has broken."""
    try:
        if not url.startswith(("redis://", "rediss://")):
            raise ValueError
        return redis.Redis.from_url(
            url, socket_connect_timeout=WAIT_SECONDS, socket_timeout=WAIT_SECONDS, retry=Retry(NoBackoff(), 1)
        )
    except ValueError:  # the address is not quoted, since it may hold a password
        example = "redis://:password@host:6379/0"
        problem = Message("{name} must be an address such as {example}.", name=REDIS_VARIABLE, example=example)
        raise InputError(problem) from None


def check_version(client: Any) -> None:
    """Raises `InputError` for a Redis that is too old. One that does not answer is reported when it is needed."""
    try:
        version = str(client.info("server")["redis_version"])
    except redis.RedisError:
        return
    if tuple(map(int, version.split(".")[:2])) < _OLDEST:
        raise InputError(
            Message(
                "{name} points to Redis {version}. pafdash needs {oldest} or later.",
                name=REDIS_VARIABLE,
                version=version,
                oldest=".".join(map(str, _OLDEST)),
            )
        )


@contextmanager
def reaching() -> Iterator[None]:
    """Around any use of Redis, to turn its failures into `UnavailableError`."""
    try:
        yield
    except redis.RedisError as error:
        raise UnavailableError from error
