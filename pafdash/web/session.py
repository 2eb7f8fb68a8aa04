"""What belongs to one browser: its uploads and its refits. It is known by a random cookie, and shown to no other."""

import re
import secrets
from dataclasses import dataclass, field
from functools import cache, cached_property

from flask import Response, g, request

from pafdash.assessment.refit import Refit
from pafdash.assessment.request import digest_of
from pafdash.assessment.rerun import Rerun
from pafdash.estimators.contract import Rows
from pafdash.jobs.runner import Runner
from pafdash.messages import InputError
from pafdash.store.store import NOT_SAVED, Store, open_store
from pafdash.tables.problems import Options
from pafdash.web import access

_COOKIE = "pafdash_browser"
_COOKIE_SECONDS = 30 * 24 * 3600


@dataclass(frozen=True)
class Upload:
    file_name: str
    rows: Rows
    options: Options = field(default_factory=Options)

    @cached_property
    def token(self) -> str:
        return digest_of(self.rows)[:12]


class Session:
    """For the request in hand. Pages that never use it touch no disk and set no cookie."""

    @cached_property
    def owner(self) -> str:
        given = request.cookies.get(_COOKIE, "")
        g.browser = given if re.fullmatch(r"[0-9a-f]{32}", given) else secrets.token_hex(16)
        return str(g.browser)

    @property
    def store(self) -> Store:
        return open_store()

    @property
    def runner(self) -> Runner:
        return _runner(self.store)

    def open(self) -> str:
        """Get ready for work: start a worker, and give the browser its name before it makes requests side by side."""
        self.runner.warm()
        return self.owner

    def upload(self, table: str, token: str) -> Upload | None:
        found = self.recall(f"upload/{table}/{token}")
        return found if isinstance(found, Upload) else None

    def refit(self, token: str) -> Refit | Rerun | None:
        found = self.recall(f"refit/{token}")
        return found if isinstance(found, Refit | Rerun) else None

    def keep_upload(self, table: str, upload: Upload) -> None:
        self.keep(f"upload/{table}/{upload.token}", upload)

    def keep_refit(self, refit: Refit | Rerun) -> None:
        self.keep(f"refit/{refit.token}", refit)

    def recall(self, name: str) -> object:
        return self.store.recall(self.owner, name)

    def keep(self, name: str, value: object) -> None:
        if not self.store.remember(self.owner, name, value, guest=not access.is_owner()):
            raise InputError(NOT_SAVED)


@cache
def _runner(store: Store) -> Runner:
    return store.runner()


def name_browser(response: Response) -> Response:
    """Give a cookie to a browser whose desk was used, and keep such a response out of shared caches."""
    if "browser" in g:
        access.give_cookie(response, _COOKIE, g.browser, _COOKIE_SECONDS)
        response.headers["Cache-Control"] = "private, no-cache"
    return response
