"""Host, Origin, size and sign-in limits, cookies, headers, logs, the sub-path, and replays."""

import gzip
import re
import socket
import time

import pytest

from pafdash.jobs.local import LocalRunner
from pafdash.messages import InputError
from pafdash.store.store import open_store
from pafdash.web import access, replay, static
from pafdash.web import app as app_module
from pafdash.web.app import create_app
from pafdash.web.routes import api
from tests.support import CRAB, edit
from tests.web.editing import form_on, owner_of, send
from tests.web.reading import region_of
from tests.web.working import BENCH, fitted

ADVICE, RUN = f"/api/v1/stocks/{CRAB}/advice", "/stock/ess-shrimp/workbench/run?estimator=evenness"


@pytest.fixture
def host(monkeypatch, tmp_path):
    """Makes a visitor to a server with these settings and an empty cache."""

    def host(**settings):
        for name, value in {"cache_dir": tmp_path / "cache", **settings}.items():
            monkeypatch.setenv(f"PAFDASH_{name.upper()}", str(value))
        return create_app().server.test_client()

    return host


def test_only_known_names_are_answered(host):
    visitor, name = host(hosts="fleet.example, Other.example:8443"), socket.gethostname().partition(".")[0]
    known = ("localhost:8050", "192.168.4.20:8050", "[fe80::1]:80", name.upper(), f"{name}.local:8050", "other.example")
    unknown = ("strange.example", "localhost.strange.example", f"{name}.strange.example", "127.0.0.1.example")
    assert {visitor.get(ADVICE, headers={"Host": each}).status_code for each in known} == {200}
    for each in unknown:
        assert "PAFDASH_HOSTS" in visitor.get(ADVICE, headers={"Host": each}).json["error"]
        assert visitor.get(access.owner_link("/"), headers={"Host": each}).status_code == 400
    assert visitor.get("/healthz", headers={"Host": unknown[0]}).status_code == 200
    assert host(hosts="*").get(ADVICE, headers={"Host": unknown[0]}).status_code == 200


def test_another_sites_post_is_refused_even_with_the_owners_cookie_and_form(tmp_path):
    owner = owner_of(tmp_path)
    target, fields = form_on(owner, f"/stock/{CRAB}/data", "publish")
    for origin in ("http://strange.example", "http://localhost:9", "null"):
        assert owner.post(target, data=fields, headers={"Origin": origin}).status_code == 403
    assert owner.post(target, data=fields, headers={"Sec-Fetch-Site": "same-site"}).status_code == 403
    assert not list(tmp_path.iterdir())
    assert owner.post(target, data=fields, headers={"Origin": "http://localhost"}).status_code == 303


def test_wrong_keys_lock_out_one_client_for_a_while(host, monkeypatch):
    server = host(proxies=1).application

    def attempt(key, address):
        # The proxy adds the last address. Anything before it is the client's own claim.
        headers = {"X-Forwarded-For": f"{time.time_ns()}, {address}"}
        return server.test_client().post("/?access-key=", data={access.KEY: key}, headers=headers).status_code

    assert {attempt(access.secret(), "2001:db8::1") for _ in range(12)} == {303}
    assert [attempt("guess", f"2001:db8::{each}") for each in range(11)] == [403] * 10 + [429]
    assert (attempt(access.secret(), "2001:db8::1"), attempt(access.secret(), "192.0.2.1")) == (429, 303)
    later = time.time() + 601
    monkeypatch.setattr(time, "time", lambda: later)
    assert attempt(access.secret(), "2001:db8::1") == 303


def test_a_sign_in_ends_with_time_or_a_new_secret_and_cannot_be_stretched(host, monkeypatch):
    owner = host(secret="the-first-access-key")
    owner.get(access.owner_link("/"))
    cookie, now = owner.get_cookie(access.cookie_name()).value, time.time()

    def signed_in(value=cookie):
        owner.set_cookie(access.cookie_name(), value)
        return 'id="sign-in"' not in owner.get("/new-stock").text

    assert (signed_in(), signed_in(f"9{cookie}"), signed_in("é.x")) == (True, False, False)
    with monkeypatch.context() as patch:
        patch.setattr(time, "time", lambda: now + 91 * 24 * 3600)
        assert not signed_in()
    monkeypatch.setenv("PAFDASH_SECRET", "the-second-access-key")
    assert not signed_in()


def test_a_visitors_requests_and_fits_are_bounded(host, monkeypatch):
    visitor = host()
    monkeypatch.setattr(LocalRunner, "submit", lambda *_: None)
    assert [visitor.post(RUN, headers={"X-Pafdash": "1"}).status_code for _ in range(7)] == [200] * 6 + [429]
    reply = visitor.post("/_dash-update-component", json={"output": "x" * 300_000})
    assert (reply.status_code, "too large" in reply.text) == (413, True)


@pytest.mark.parametrize("passed_on", ["/fleet/advice", ""], ids=["whole", "stripped"])
def test_behind_a_proxy_every_link_and_cookie_keeps_to_the_sub_path(host, passed_on):
    visitor = host(url="https://fleet.example/fleet/advice/")
    page = visitor.get(f"{passed_on}/stock/{CRAB}/data", headers={"Host": "fleet.example"})
    links = re.findall(r'(?:href|src|action)="(/[^"]*)"', page.text)
    assert len(links) > 20 and all(link.startswith("/fleet/advice/") for link in links)
    assert re.search("script-src 'self' 'sha256-[^ ]*';", page.headers["Content-Security-Policy"])
    assert visitor.get(passed_on or "/").status_code == 200
    headers = {"Origin": "https://fleet.example"}  # from a proxy that sends its own Host
    reply = visitor.post(f"{passed_on}/new-stock?access-key=", data={access.KEY: access.secret()}, headers=headers)
    assert reply.location == "/fleet/advice/new-stock"
    assert {"Secure", "HttpOnly", "SameSite=Lax", "Path=/fleet/advice"} < {*reply.headers["Set-Cookie"].split("; ")}


@pytest.mark.parametrize(
    "setting", [{"url": "fleet.example"}, {"proxies": "-1"}, {"secret": "short"}, {"redis_url": "http://a:b@c"}]
)
def test_a_wrong_setting_is_named_at_start_up(host, setting):
    with pytest.raises(InputError, match=f"PAFDASH_{next(iter(setting)).upper()}"):
        host(**setting)


def test_a_fault_is_logged_without_anyones_data_and_is_not_replayed(client, monkeypatch, caplog):
    def fail(*_arguments):
        raise ValueError("".join(["987", "654"]))

    with monkeypatch.context() as patch:
        patch.setattr(api, "advice_report", fail)
        patch.setattr(app_module, "ignored_notice", fail)
        assert client.get(f"{ADVICE}?biomass=987654").status_code == 500
        assert "Something went wrong" in str(region_of(client, "/"))
    assert caplog.text.count("ValueError\n") == 2 and "987654" not in caplog.text and CRAB not in caplog.text
    assert "Something went wrong" not in str(region_of(client, "/"))


def test_every_script_is_compressed_once_and_kept_by_version(client, monkeypatch):
    sources = re.findall(r'<script[^>]* src="([^"]*)"', client.get(f"/stock/{CRAB}").text)
    first = [client.get(source, headers={"Accept-Encoding": "gzip"}) for source in sources]
    assert all("immutable" in reply.headers["Cache-Control"] for reply in first) and len(first) > 5
    assert [gzip.decompress(reply.data) for reply in first] == [client.get(source).data for source in sources]
    monkeypatch.setattr(static.gzip, "GzipFile", pytest.fail), monkeypatch.setattr(static.gzip, "compress", pytest.fail)
    assert [client.get(each, headers={"Accept-Encoding": "gzip"}).data for each in sources] == [r.data for r in first]


def test_a_replay_follows_the_language_a_save_an_undo_and_an_edit_by_hand(pack, run, monkeypatch):
    run("publish mine --data-dir", folder := pack.parent)
    owner, visitor = owner_of(folder), create_app(folder).server.test_client()

    def same_for_both(stock):
        """The owner is never given a replay."""
        found = [visitor.get(f"/api/v1/stocks/{stock}/advice").json for _ in range(2)]
        assert found == [owner.get(f"/api/v1/stocks/{stock}/advice").json] * 2
        assert region_of(visitor, f"/stock/{stock}") == region_of(owner, f"/stock/{stock}")
        return found[0]["tac_t"]

    published, shrimp = same_for_both(CRAB), same_for_both("mine")
    data = f"/stock/{CRAB}/data"
    send(owner, send(owner, data, "draft", {"kind": "year", "year": "2026", "value.biomass": "41400"}), "save")
    assert same_for_both(CRAB) != published
    send(owner, data, "undo")
    assert same_for_both(CRAB) == published
    edit(pack / "indicators.csv", "20358", "10358")
    assert same_for_both("mine") < shrimp
    for language in ("en", "fr", "en"):
        assert f'<html lang="{language}"' in visitor.get("/", headers={"Accept-Language": language}).text
    monkeypatch.setattr(api, "advice_report", pytest.fail)
    assert visitor.get("/api/v1/stocks/mine/advice").status_code == 200


def test_replays_are_bounded_and_never_hold_what_came_from_the_store(client, monkeypatch):
    worked = []
    monkeypatch.setattr(replay, "_MOST_BYTES", 7000)
    client.application.extensions["replay"].clear()
    monkeypatch.setattr(api, "advice_report", lambda scenario, *_: worked.append(scenario.changes["biomass"]))
    for biomass in (1, 2, 3, 3, 1, 4, 5, 6, 2):
        client.get(f"{ADVICE}?biomass={biomass}")
    assert worked == [1, 2, 3, 4, 5, 6, 2]
    monkeypatch.setattr(api, "advice_report", lambda *_: open_store().notes.count("asked again", 60))
    assert client.get(ADVICE).json + 1 == client.get(ADVICE).json


def test_a_visitors_workbench_shows_a_fit_that_has_finished_since_they_last_looked(browser):
    visitor, query = browser(signed_in=False), "estimator=swept-area&fit.seed=78"
    assert "no result yet" in str(region_of(visitor, f"{BENCH}?{query}"))
    assert "38,798" in str(region_of(visitor, fitted(browser(), query)))
