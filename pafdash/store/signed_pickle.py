"""Pickles that are opened only if they are just as they were written. A damaged one could give a wrong number."""

import hmac
import pickle
from dataclasses import dataclass, field
from typing import IO, Any

_MARK_BYTES = 32


@dataclass(frozen=True)
class SignedPickle:
    """Serves as a cache's serializer. With no key it finds damage, and with one it also finds a stranger's entry."""

    key: bytes = field(default=b"", repr=False)

    def mark(self, content: bytes) -> bytes:
        return hmac.digest(self.key, b"seal:" + content, "sha256")

    def dumps(self, value: object) -> bytes:
        content = pickle.dumps(value)
        return self.mark(content) + content

    def loads(self, sealed: object) -> Any:
        """None for an entry that is missing, damaged, or of a class that this version lacks."""
        if not isinstance(sealed, bytes):
            return None
        mark = sealed[:_MARK_BYTES]
        content = sealed[_MARK_BYTES:]
        try:
            return pickle.loads(content) if hmac.compare_digest(mark, self.mark(content)) else None
        except (AttributeError, ImportError):
            return None

    def dump(self, value: object, file: IO[bytes]) -> None:
        file.write(self.dumps(value))

    def load(self, file: IO[bytes]) -> Any:
        return self.loads(file.read())
