"""Where this server stands: its public address, the names that it answers to, and the proxies in front of it."""

import ipaddress
import re
import socket
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.middleware.proxy_fix import ProxyFix

from pafdash.environment import text_setting, whole_setting
from pafdash.messages import InputError, Message

URL_VARIABLE = "PAFDASH_URL"
HOSTS_VARIABLE = "PAFDASH_HOSTS"
_URL = re.compile(r"(https?)://((?:[\w.-]+|\[[0-9a-f:]+\])(?::\d+)?)((?:/[\w~-][\w.~-]*)*)/?", re.ASCII | re.IGNORECASE)
# What a home or hotel router adds to a laptop's name. Nobody can register these.
_LOCAL_ENDINGS = ("", ".local", ".lan", ".home", ".home.arpa", ".localdomain", ".internal")


@dataclass(frozen=True)
class Site:
    secure: bool = False
    host: str = ""  # of the public address, with any port
    root: str = ""  # the sub-path, with no slash at its end
    names: frozenset[str] = frozenset()
    proxies: int = 0

    def answers_to(self, host: str) -> bool:
        """Any other name may be another site's, pointed at this server to read it through someone's browser."""
        name = name_in(host)
        with suppress(ValueError):
            return ipaddress.ip_address(name) is not None
        local = name == "localhost" or name.endswith(".localhost")
        return local or not self.names.isdisjoint((name, "*")) or name in _own_names()

    def around(self, app: WSGIApplication) -> WSGIApplication:
        """A proxy may pass the sub-path on or take it off."""

        def mounted(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
            if self.root:
                path = environ.get("PATH_INFO", "")
                inside = path.removeprefix(self.root) if f"{path}/".startswith(f"{self.root}/") else path
                environ |= {"SCRIPT_NAME": self.root, "PATH_INFO": inside or "/"}
            if self.secure:
                environ["wsgi.url_scheme"] = "https"
            return app(environ, start_response)

        return ProxyFix(mounted, x_for=self.proxies, x_proto=1) if self.proxies else mounted


def read_site() -> Site:
    """The site that the environment describes. Raises `InputError` for a bad setting."""
    names = {name_in(name) for name in text_setting(HOSTS_VARIABLE).replace(",", " ").split()}
    proxies = whole_setting("PAFDASH_PROXIES", 0, 0, 5)
    url = text_setting(URL_VARIABLE)
    if not url:
        return Site(names=frozenset(names - {""}), proxies=proxies)
    match = _URL.fullmatch(url)
    if not match:
        example = "https://example.org/advice/"
        raise InputError(Message("{name} must be an address such as {example}.", name=URL_VARIABLE, example=example))
    scheme, host, root = match.groups()
    return Site(scheme.lower() == "https", host.lower(), root, frozenset({*names, name_in(host)} - {""}), proxies)


def name_in(host: str) -> str:
    """A Host header's name in lower case, without its port. Empty if it is malformed."""
    try:
        return (urlsplit(f"//{host}").hostname or "").rstrip(".")
    except ValueError:
        return ""


@cache
def _own_names() -> frozenset[str]:
    name = socket.gethostname().lower()
    return frozenset({name, socket.getfqdn().lower(), *(name.partition(".")[0] + end for end in _LOCAL_ENDINGS)})
