"""Short-lived notes, in Redis. Times are Redis's own, since the machines' clocks may differ."""

from typing import Any

from pafdash.store.redis.connection import PREFIX, reaching

# A group is a hash of texts, and a sorted set of when each expires. Redis before 7.4 cannot expire a hash's fields.
_DROP_EXPIRED = """
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
for _, key in ipairs(redis.call('ZRANGEBYSCORE', KEYS[2], 0, now)) do redis.call('HDEL', KEYS[1], key) end
redis.call('ZREMRANGEBYSCORE', KEYS[2], 0, now)
"""
_READ = _DROP_EXPIRED + "return redis.call('HGETALL', KEYS[1])"
_PUT = f"""{_DROP_EXPIRED}
redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
redis.call('ZADD', KEYS[2], now + ARGV[3] * 1000, ARGV[1])
local last = redis.call('ZRANGE', KEYS[2], -1, -1, 'WITHSCORES')[2]
for _, key in ipairs(KEYS) do redis.call('PEXPIREAT', key, last) end
"""
_COUNT = """
local count = redis.call('INCR', KEYS[1])
if count == 1 then redis.call('EXPIRE', KEYS[1], ARGV[1]) end
return count
"""


class RedisExpiringStore:
    """An `ExpiringStore` that several machines share."""

    def __init__(self, client: Any) -> None:
        self._client = client

    @reaching()
    def read(self, group: str) -> dict[str, str]:
        found = [part.decode(errors="replace") for part in self._client.eval(_READ, 2, *_keys(group))]
        return dict(sorted(zip(found[::2], found[1::2], strict=True)))

    @reaching()
    def put(self, group: str, key: str, text: str, seconds: int) -> None:
        self._client.eval(_PUT, 2, *_keys(group), key, text, seconds)

    @reaching()
    def remove(self, group: str, key: str) -> None:
        texts, times = _keys(group)
        self._client.pipeline().hdel(texts, key).zrem(times, key).execute()

    @reaching()
    def count(self, name: str, seconds: int) -> int:
        return int(self._client.eval(_COUNT, 1, f"{PREFIX}count:{name}", seconds))


def _keys(group: str) -> tuple[str, str]:
    return f"{PREFIX}sheet:{group}", f"{PREFIX}expiry:{group}"  # as released, so notes outlast an upgrade
