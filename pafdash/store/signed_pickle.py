"""Pickles that are opened only if this very code wrote them, undamaged. Any other could give a wrong number."""

import hmac
import pickle
from dataclasses import dataclass, field
from typing import IO, Any

from pafdash.store.fingerprint import package_fingerprint

_SIGNATURE_BYTES = 32


@dataclass(frozen=True)
class SignedPickle:
    """A cache's serializer. With no key it finds damage and other versions' entries, and with one a stranger's too."""

    key: bytes = field(default=b"", repr=False)

    def signature(self, content: bytes) -> bytes:
        """Depends on the content, the key and the code that is running."""
        return hmac.digest(self.key, package_fingerprint().encode() + content, "sha256")

    def dumps(self, value: object) -> bytes:
        """The value's pickle, after its signature."""
        content = pickle.dumps(value)
        return self.signature(content) + content

    def loads(self, signed: object) -> Any:
        """None for an entry that is missing, damaged or written by other code, none of which is unpickled."""
        if not isinstance(signed, bytes):
            return None
        content = signed[_SIGNATURE_BYTES:]
        genuine = hmac.compare_digest(signed[:_SIGNATURE_BYTES], self.signature(content))
        return pickle.loads(content) if genuine else None

    def dump(self, value: object, file: IO[bytes]) -> None:
        """As `dumps`, to a file."""
        file.write(self.dumps(value))

    def load(self, file: IO[bytes]) -> Any:
        """As `loads`, from a file."""
        return self.loads(file.read())
