"""Simulated phones, which hold connections as a browser does and make the requests that assets/room.js makes."""

import asyncio
import gzip
import json
import re
import socket
import time
from dataclasses import dataclass, field
from html import unescape
from urllib.parse import parse_qs, urlsplit

from benchmarks.crowd import View, WrongError, callback

STOCK = "sgsl-crab"
_CONNECTIONS = 6  # what a browser opens to one host. It keeps them until the server closes them
_POLL_SECONDS = 1
_PATIENCE_SECONDS = 4  # after which a page says that it has stopped following
Connection = tuple[asyncio.StreamReader, asyncio.StreamWriter]


@dataclass(frozen=True)
class Reply:
    status: int
    headers: dict[str, str]
    content: bytes

    @property
    def text(self) -> str:
        return (gzip.decompress(self.content) if "content-encoding" in self.headers else self.content).decode()


class Browser:
    """Its HTTP is written by hand, since a library's would take more of the machine than the server does."""

    def __init__(self, port: int, headers: dict[str, str]) -> None:
        self._port = port
        self.headers = {"Host": f"127.0.0.1:{port}", "Accept-Encoding": "gzip", "X-Pafdash": "1"} | headers
        self.received_bytes = 0
        self._idle: list[Connection] = []
        self._slots = asyncio.Semaphore(_CONNECTIONS)

    async def open_all(self) -> None:
        while len(self._idle) < _CONNECTIONS:
            self._idle.append(await asyncio.open_connection("127.0.0.1", self._port))

    def held(self) -> int:
        """How many idle connections the server has left open."""
        return sum(not reader.at_eof() for reader, _ in self._idle)

    def close(self) -> None:
        while self._idle:
            self._idle.pop()[1].close()

    async def ask(self, path: str, body: bytes | None = None, headers: dict[str, str] | None = None) -> Reply:
        sent = self.headers | (headers or {}) | ({} if body is None else {"Content-Length": str(len(body))})
        lines = [f"{'GET' if body is None else 'POST'} {path} HTTP/1.1", *map(": ".join, sent.items()), "", ""]
        request = "\r\n".join(lines).encode() + (body or b"")
        async with self._slots:
            reply = None
            while self._idle and not reply:  # a browser tries again, if the server had closed an idle connection
                reply = await self._exchange(self._idle.pop(), request)
            reply = reply or await self._exchange(await asyncio.open_connection("127.0.0.1", self._port), request)
        if not reply or reply.status >= 400:
            raise WrongError(f"{reply.status if reply else 'Nothing'} from {path}")
        return reply

    async def _exchange(self, connection: Connection, request: bytes) -> Reply | None:
        reader, writer = connection
        reply = None
        try:
            writer.write(request)
            head = await reader.readuntil(b"\r\n\r\n")
            first, *lines = head.decode().strip().split("\r\n")
            headers = {name.lower(): value for name, _, value in (line.partition(": ") for line in lines)}
            status = int(first.split()[1])
            content = await reader.readexactly(0 if status == 304 else int(headers["content-length"]))
            self.received_bytes += len(head) + len(content)
            reply = Reply(status, headers, content)
        except (asyncio.IncompleteReadError, ConnectionError):
            pass
        finally:
            if reply and reply.headers.get("connection") != "close":
                self._idle.append(connection)
            else:
                writer.close()
        return reply


@dataclass
class Phone:
    browser: Browser
    seconds_to_answer: float | None = None
    joining_bytes: int = 0
    seen: list[tuple[int, float]] = field(default_factory=list)  # each biomass that it took on, and when
    faults: list[str] = field(default_factory=list)
    _tag: str = ""

    async def join(self, biomass_t: int) -> None:
        """All that a following phone fetches until it is touched, which leaves out Plotly."""
        start = time.monotonic()
        link = (await self.browser.ask("/room")).headers["location"].partition("#")[0]
        page = (await self.browser.ask(link)).text
        self.seconds_to_answer = time.monotonic() - start
        shown = re.search(r'id="answer".*?>(\d[^<]*)<', page, re.DOTALL)
        tac_t = View(STOCK, "/sandbox", biomass_t).tac_t or 0
        if not shown or int(re.sub(r"\D", "", unescape(shown[1]))) != int(tac_t + 0.5):
            raise WrongError(f"{link} does not show {tac_t}")
        await self.browser.open_all()
        await asyncio.gather(*map(self.browser.ask, re.findall(r'<script[^>]* src="([^"]+)"', page)))
        await asyncio.gather(*map(self.browser.ask, ("/_dash-layout", "/_dash-dependencies")))
        await self._fill_region(urlsplit(link).query)
        self.joining_bytes = self.browser.received_bytes

    async def follow(self) -> None:
        """Until it is cancelled."""
        async with asyncio.TaskGroup() as regions:
            while True:
                try:
                    async with asyncio.timeout(_PATIENCE_SECONDS):
                        query = await self._poll()
                    if query:
                        regions.create_task(self._fill_region(query))
                except (WrongError, OSError) as error:  # a timeout is one of these
                    self.faults.append(repr(error))
                await asyncio.sleep(_POLL_SECONDS)

    async def _poll(self) -> str | None:
        """The presenter's query, if it is new."""
        reply = await self.browser.ask("/room/state", headers={"If-None-Match": self._tag} if self._tag else None)
        if reply.status == 304:
            return None
        self._tag = reply.headers.get("etag", "")
        state = json.loads(reply.text)
        query: str = urlsplit(state.get("link", "")).query
        biomass_t = int(parse_qs(query).get("biomass", ["0"])[0])
        if state.get("changes") != {"biomass": biomass_t}:
            raise WrongError(f"The room's state is {state}")
        if self.seen and self.seen[-1][0] == biomass_t:
            return None
        self.seen.append((biomass_t, time.monotonic()))
        return query

    async def _fill_region(self, query: str) -> None:
        """As a phone does that has a panel open, which asks the most of the server."""
        body = json.dumps(callback(f"stock/{STOCK}/sandbox", query)).encode()
        try:
            reply = await self.browser.ask("/_dash-update-component", body, {"Content-Type": "application/json"})
            if query not in reply.text or "notice failure" in reply.text:
                raise WrongError(f"The panel for {query} failed")
        except (WrongError, OSError) as error:
            self.faults.append(repr(error))


def stalled_download(port: int) -> socket.socket:
    """Asks for Plotly, and reads only its first line, like a phone that was put in a pocket."""
    connection = socket.socket()
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    connection.settimeout(30)
    connection.connect(("127.0.0.1", port))
    connection.sendall(b"GET /static/0/plotly.min.js HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n")
    if connection.recv(12, socket.MSG_WAITALL) != b"HTTP/1.1 200":
        raise WrongError("Plotly was refused")
    return connection
