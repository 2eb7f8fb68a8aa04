"""Proposals: sent twice, dismissed and brought back, and polled for."""

import re

from pafdash.meeting import inbox
from pafdash.meeting.record_store import RecordStore
from pafdash.web.routes import inbox as listing
from tests.support import CRAB
from tests.web.meeting import pinned, post, record_of

INBOX = f"/stock/{CRAB}/meeting/inbox"


def send(phone, *names):
    for number, name in enumerate(names):
        assert post(phone, "propose", proposer=name, id=f"{number:012}").json == {"said": "Sent to the chair."}


def waiting(chair):
    return re.findall(r"<li><strong>(\w+)", chair.get(INBOX).json["html"])


def test_a_resent_proposal_arrives_once_even_after_a_reload_or_its_dismissal(phone, chair):
    send(phone, "Ann")
    for sent_id in ("0" * 12, "f" * 12):
        assert "already received" in post(phone, "propose", proposer="Ann", id=sent_id).json["said"]
    assert waiting(chair) == ["Ann"]
    post(chair, "dismiss", proposal="0" * 12)
    post(phone, "propose", proposer="Ann", id="0" * 12)
    assert waiting(chair) == []
    post(phone, "propose", proposer="Ann", figure="9000")
    assert waiting(chair) == ["Ann"]


def test_each_of_the_chairs_steps_taken_twice_is_taken_once_and_a_dismissal_is_undone(phone, chair):
    send(phone, "Ann", "Luc", "Mia")
    for action in ("adopt", "pin-proposal", "dismiss"):
        for _ in range(2):
            assert post(chair, action, proposal=f"{1:012}").status_code == 200
    record = record_of(chair)
    assert (len(record["pins"]), len(record["options"])) == (1, 1)
    assert waiting(chair) == ["Ann", "Mia"]
    assert "Dismissed: Luc" in chair.get(INBOX).json["html"]
    for _ in range(2):
        post(chair, "undismiss", proposal=f"{1:012}")
    assert waiting(chair) == ["Ann", "Luc", "Mia"]
    assert "Dismissed" not in chair.get(INBOX).json["html"]


def test_proposals_stay_with_the_record_that_they_were_sent_to(phone, chair, tmp_path):
    pinned(chair)
    send(phone, "Ann", "Luc")
    post(chair, "dismiss", proposal=f"{1:012}")
    post(chair, "start")
    assert not re.search("Ann|Luc", chair.get(INBOX).json["html"])
    send(phone, "Ann")  # the same words are new to this meeting
    post(chair, "title", title="The next meeting")
    post(phone, "propose", proposer="Mia")
    post(chair, "reopen", name=next(iter(RecordStore(tmp_path).closed())))
    assert waiting(chair) == ["Ann"]
    assert "Dismissed: Luc" in chair.get(INBOX).json["html"]


def test_a_poll_works_out_only_what_is_new_and_an_unchanged_list_is_not_sent(phone, chair, monkeypatch):
    worked = []
    work = listing.scenario_context
    monkeypatch.setattr(listing, "scenario_context", lambda *scenario: worked.append(scenario) or work(*scenario))
    monkeypatch.setattr(inbox, "MOST_WAITING", 4)
    send(phone, "Polled0", "Polled1", "Polled2")
    etag = chair.get(INBOX).headers["ETag"]
    assert chair.get(INBOX, headers={"If-None-Match": etag}).status_code == 304
    post(chair, "decide", reasons="A change to the record")
    post(phone, "propose", proposer="Polled3")
    assert chair.get(INBOX, headers={"If-None-Match": etag}).json["count"] == 4
    assert len(worked) == 4
    assert "4 proposals waiting" in post(phone, "propose", proposer="Polled4").json["error"]
