"""What a laptop's server must bear: held connections, stalled downloads, a closed terminal and many stocks."""

import os
import shutil
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.parse import urlsplit
from urllib.request import urlopen

import pytest

from benchmarks.phones import stalled_download
from pafdash.advice import catalogue
from pafdash.messages import InputError
from pafdash.packs.audience import Audience
from pafdash.paths import bundled
from pafdash.store.redis.store import RedisStore
from pafdash.web import access, replay
from pafdash.web.app import create_app
from pafdash.web.routes import following
from tests.support import CRAB, ON_WAITRESS, SHRIMP, edit, running
from tests.web.editing import owner_of
from tests.web.meeting import post


def answers_a_full_room(url):
    """75 phones hold six connections each, and 50 downloads have stalled."""
    port = urlsplit(url).port
    with ExitStack() as held:
        for _ in range(50):
            held.enter_context(stalled_download(port))
        for _ in range(75 * 6):
            held.enter_context(socket.create_connection(("127.0.0.1", port), timeout=30))
        with urlopen(f"{url}api/v1/stocks/{CRAB}/advice", timeout=30) as reply:
            return reply.status == 200


def test_waitress_answers_a_full_room():
    with running(command=ON_WAITRESS) as (_server, printed):
        assert answers_a_full_room(printed["url"])


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no gunicorn.")
def test_gunicorn_answers_a_full_room_and_frees_its_port_when_the_terminal_closes():
    def as_in_a_terminal():
        signal.signal(signal.SIGHUP, signal.SIG_DFL)  # the tests themselves may be under nohup

    options = {"env": os.environ | {"PAFDASH_WORKERS": "1"}, "preexec_fn": as_in_a_terminal}
    with running(**options) as (server, printed):
        assert answers_a_full_room(printed["url"])
        server.send_signal(signal.SIGHUP)
        server.wait(30)
    socket.create_server(("127.0.0.1", urlsplit(printed["url"]).port)).close()


def test_two_installations_on_one_host_both_stay_signed_in(monkeypatch, tmp_path):
    browser = create_app().server.test_client()  # one jar of cookies, since they ignore ports

    def turn_to(name):
        monkeypatch.setenv("PAFDASH_CACHE_DIR", str(tmp_path / name))
        return 'id="sign-in"' not in browser.get("/new-stock").text

    for name in ("first", "second"):
        assert not turn_to(name)
        browser.get(access.owner_link("/"))
    assert (turn_to("first"), turn_to("second"), turn_to("third")) == (True, True, False)


def test_a_redis_before_6_2_is_named_at_the_start(redis, monkeypatch, tmp_path):
    client = RedisStore(tmp_path, redis.url).client
    monkeypatch.setattr(type(client), "info", lambda *_: {"redis_version": "6.0.16"})
    with pytest.raises(InputError, match=r"Redis 6\.0\.16.* 6\.2 or later"):
        RedisStore(tmp_path, redis.url)
    for version in ("6.2.0", "6.10.1", "10.0.0"):
        monkeypatch.setattr(type(client), "info", lambda *_, version=version: {"redis_version": version})
        RedisStore(tmp_path, redis.url)


def test_a_hall_shares_one_look_at_the_room_and_an_unchanged_poll_gets_no_body(monkeypatch, tmp_path):
    monkeypatch.setenv("PAFDASH_ROOM", "yes")
    monkeypatch.setenv("PAFDASH_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "data").mkdir()
    chair = owner_of(tmp_path / "data")
    now = [0.0]
    looks = []
    presented = following._presented
    monkeypatch.setattr(replay, "RECENT_SECONDS", 0.2)
    monkeypatch.setattr(replay, "monotonic", lambda: now[0])
    monkeypatch.setattr(following, "_presented", lambda: looks.append(1) or presented())

    def poll(tag):
        return chair.application.test_client().get("/room/state", headers={"If-None-Match": tag})

    post(chair, "show", "biomass=45000")
    with ThreadPoolExecutor(20) as hall:
        replies = list(hall.map(poll, [""] * 20))
    assert ([reply.json["changes"] for reply in replies], len(looks)) == ([{"biomass": 45000}] * 20, 1)
    tag = replies[0].headers["ETag"]
    now[0] += 1
    assert (poll(tag).status_code, poll(tag).data, len(looks)) == (304, b"", 2)
    post(chair, "show", "biomass=38000")
    now[0] += 0.3
    assert poll(tag).json["changes"] == {"biomass": 38000}


def test_among_many_stocks_a_page_reads_few_and_none_is_read_twice(monkeypatch, tmp_path):
    for number in range(70):
        shutil.copytree(bundled("data") / SHRIMP, tmp_path / f"own-{number}")
        Audience(tmp_path).set_private(f"own-{number}", own=True, private=False)
    shrimp = dict(catalogue.load_catalogue().stocks)[SHRIMP]  # and the other built-in ones, ahead of the stand-in below
    visitor = create_app(tmp_path).server.test_client()
    read = []
    read_pack = catalogue.read_pack
    monkeypatch.setattr(catalogue, "read_pack", lambda folder, *rest: read.append(folder) or read_pack(folder, *rest))

    def own_packs_read():
        return [folder.name for folder in read if folder.parent == tmp_path]

    page = visitor.get("/stock/own-9/sandbox").text
    assert ("All stocks" in page, 'href="/stock/own-9"' in page, "own-0" in page) == (True, True, False)
    assert own_packs_read() == ["own-9"]
    edit(tmp_path / "own-9" / "stock.toml", "format", "unknown_key = 1\nformat")
    assert "unknown_key" in visitor.get("/stock/own-9/sandbox").text

    monkeypatch.setattr(catalogue, "read_pack", lambda folder, _at_best: read.append(folder) or shrimp)  # for speed
    for _ in range(2):
        assert len(catalogue.load_catalogue(tmp_path).stocks) == 69 + len(catalogue.built_in_ids())
    assert sorted(own_packs_read()) == sorted(f"own-{number}" for number in (*range(70), 9))  # one was edited
