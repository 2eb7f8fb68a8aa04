"""One whole meeting in each engine that a room has. Today's Chromium holds its own in test_meeting.py."""

import os
from contextlib import ExitStack, suppress

import pytest
from playwright.sync_api import Error

import pafdash
from tests.browser import compatibility, engines
from tests.browser.driving import PHONE
from tests.services import eventually
from tests.support import CRAB, running

pytestmark = pytest.mark.browser
LAPTOP = {"width": 1280, "height": 900}
BRIEFING = "a[href*='briefing.html']"


def tonnes(biomass_t):
    return f"{pafdash.advise(CRAB, inputs={'biomass': biomass_t})['tac_t']:,.0f} t"


def until(window, expression):
    def look():
        with suppress(engines.BrowserError, Error):  # between two pages
            return window.run(expression)

    return eventually(look, 40)


def shows(window, selector, words):
    until(window, f'document.querySelector("{selector}")?.innerText.replace(/\\s+/g, " ").includes("{words}")')


@pytest.fixture(params=["chromium as safari 15.4", "firefox", "webkit"])
def windows(request, tmp_path):
    """The chair's, a phone's, and the name by which the phone finds the server."""
    with ExitStack() as stack:
        if request.param.startswith("chromium"):
            removal = compatibility.removal_script(request.getfixturevalue("support"))
            chair, phone = stack.enter_context(engines.chromium(request.getfixturevalue("browser"), removal))
            yield chair, phone, engines.HALL
            assert chair.errors + phone.errors == []
            assert phone.run("[AbortSignal.timeout, [].with, [].toSpliced].every((each) => each === undefined)")
        else:
            start = getattr(engines, request.param)
            chair = stack.enter_context(start(tmp_path / "chair", LAPTOP))
            phone = stack.enter_context(start(tmp_path / "phone", PHONE))
            yield chair, phone, engines.HALL if request.param == "firefox" else "localhost"


def test_a_meeting_is_presented_followed_proposed_to_decided_and_briefed(windows, tmp_path):
    chair, phone, host = windows
    (tmp_path / "data").mkdir()
    settings = {"PAFDASH_ROOM": "yes", "PAFDASH_HOSTS": engines.HALL, "PAFDASH_CACHE_DIR": str(tmp_path / "cache")}
    with running("--data-dir", tmp_path / "data", env=os.environ | settings) as (_server, printed):
        chair.open(printed["owner_url"].replace("/?", f"/stock/{CRAB}/present?panel=rule&biomass=45000&"))
        until(chair, "document.querySelector('#figure-curve').dataset.state === 'drawn'")
        phone.open(f"{printed['url'].replace('127.0.0.1', host)}room")
        shows(phone, "#answer", tonnes(45000))
        assert phone.run("isSecureContext") == (host != engines.HALL)
        chair.type("#box-biomass", "38000", enter=True)
        shows(phone, "#answer", tonnes(38000))

        phone.type("#box-biomass", "33000", enter=True)
        shows(phone, "#room-status", "Exploring")
        until(phone, "document.querySelector('#figure-curve').dataset.state === 'drawn'")
        phone.click("#open-propose")
        phone.type("#propose-dialog [name=proposer]", "Inshore fleet", enter=True)
        shows(chair, "#waiting", "1")
        chair.click("#open-inbox")
        chair.click("[data-request$=pin-proposal] button")
        until(chair, "!document.querySelector('[data-request$=pin-proposal]')")

        chair.open(f"{printed['url']}stock/{CRAB}/meeting")
        until(chair, "'ready' in document.querySelector('main').dataset")
        chair.run(
            """((list) => {
                list.selectedIndex = [...list.options].findIndex((option) => option.text.includes("Inshore fleet"));
                for (const kind of ["input", "change"]) list.dispatchEvent(new Event(kind, { bubbles: true }));
            })(document.querySelector("#decision select"))"""  # a driver's click on an option sends no input event
        )
        chair.type("[name=reasons]", "The survey may be high.")
        shows(chair, "#decision .report", "Saved.")
        phone.open(f"{printed['url'].replace('127.0.0.1', host)}stock/{CRAB}/meeting")
        shows(phone, ".decision", "The survey may be high.")

        link = f'document.querySelector("{BRIEFING}").href'
        chair.run(f"void fetch({link}).then((reply) => reply.text()).then((text) => (window.briefing = text))")
        (file := tmp_path / "briefing.html").write_text(until(chair, "window.briefing"), encoding="utf-8")
    chair.open(file.as_uri())  # with the server gone
    shows(chair, ".decision", tonnes(33000))
    chair.type("#box-biomass", "52000", enter=True)
    shows(chair, "#answer", tonnes(52000))
