"""A room, and the editors, in a browser that has lost what Safari 15.4 lacks."""

import os
import re

import pytest
from playwright.sync_api import expect

from tests.browser.compatibility import removal_script
from tests.browser.driving import DESKTOP, PHONE, Tab
from tests.services import eventually
from tests.support import CRAB, running

pytestmark = pytest.mark.browser
SANDBOX = f"/stock/{CRAB}/sandbox"
# As WebKit does, though its later versions allow as many in 10 seconds.
HISTORY_LIMIT = """{
    const times = [];
    for (const name of ["pushState", "replaceState"]) {
      const write = history[name].bind(history);
      history[name] = (...given) => {
        times.push(performance.now());
        if (times.at(-1) - times.at(-101) < 30000) throw new DOMException("Too many writes", "SecurityError");
        write(...given);
      };
    }
}"""


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    settings = {"PAFDASH_ROOM": "yes", "PAFDASH_CACHE_DIR": str(tmp_path_factory.mktemp("cache"))}
    with running("--data-dir", tmp_path_factory.mktemp("data"), env=os.environ | settings) as (_server, printed):
        yield printed


@pytest.fixture
def old(browser, room, support):
    """Opens an address, on a phone or else as the chair."""
    tabs = []

    def old(address, chair=False):
        tabs.append(tab := Tab(browser, room["url"].rstrip("/"), DESKTOP if chair else PHONE))
        tab.page.add_init_script(removal_script(support) + HISTORY_LIMIT)
        if chair:
            tab.page.request.get(room["owner_url"], max_redirects=0)
        return tab.open(address)

    yield old
    for tab in tabs:
        tab.page.context.close()


def test_a_phone_follows_without_plotly_through_a_fault_and_the_chair_hears_of_a_lost_change(old):
    chair = old(f"{SANDBOX}?biomass=45000", chair=True)
    eventually(lambda: "45000" in chair.page.request.get(f"{chair.site}/room/state").text())
    phone = old("/room")
    expect(phone["#room-status"]).to_have_text("Following the presenter.")

    phone.page.evaluate("() => { window.adopt = pafdash.adopt; pafdash.adopt = null; }")
    chair.type("biomass", "38000")
    expect(phone["#room-status"]).to_contain_text("stopped following")
    phone.page.evaluate("() => { pafdash.adopt = window.adopt; }")
    expect(phone.box("biomass")).to_have_value(re.compile("38,000"))

    chair.page.route("**/meeting/show?*", lambda route: route.abort())
    chair.type("biomass", "39000")
    expect(chair["#not-shown"]).to_contain_text("has not reached the room")
    chair.page.unroute("**/meeting/show?*")
    expect(chair["#not-shown"]).to_be_hidden()
    expect(phone.box("biomass")).to_have_value(re.compile("39,000"))

    assert phone.tac == phone.api_tac()
    assert not [url for url in phone.requests if "plotly" in url]
    phone["#answer"].tap()
    expect(phone["#figure-curve"]).to_have_attribute("data-state", "drawn")
    expect(phone["#room-status"]).to_have_text("Following the presenter.")


def test_a_held_key_stays_within_the_limit_on_history_writes_and_the_address_catches_up(old):
    phone = old(SANDBOX)
    phone.page.evaluate("for (let press = 1; press <= 150; press++) pafdash.address.set({ biomass: 40000 + press })")
    eventually(lambda: phone.query.get("biomass") == "40150")
    assert phone.errors == []


def test_words_typed_just_before_leaving_are_saved(old):
    chair = old(f"/stock/{CRAB}/meeting", chair=True)
    chair.page.evaluate(
        """() => {
            const box = document.querySelector("[name=reasons]");
            box.value = "Typed at the door.";
            box.dispatchEvent(new Event("input", { bubbles: true }));
            clearTimeout(box.form.timer); // as when the page is gone before the pause is over
        }"""
    )
    chair.page.goto("about:blank")
    eventually(lambda: "Typed at the door." in chair.page.request.get(f"{chair.site}/meeting/record.json").text(), 20)


def test_corners_are_added_typed_and_removed(old):
    phone = old(f"/stock/{CRAB}/rules?rule=custom&corners=10000:0,41400:0.346")
    phone["#add-corner"].press("Enter")
    phone["#corner-rate-3"].fill("40")
    phone["#corner-rate-3"].press("Enter")
    phone.press("Remove corner 1")
    assert (phone.query["corners"], phone.errors) == ("25700:0.173,41400:0.4", [])
