"""What a user has typed, pasted or uploaded and not yet saved. It waits on their desk, so that no refusal loses it."""

import hashlib
import pickle
from collections.abc import Mapping
from dataclasses import dataclass, field

from flask import request
from werkzeug.exceptions import RequestEntityTooLarge

from pafdash.messages import InputError, Message, excerpt
from pafdash.rules.parameters import EDIT_PREFIX
from pafdash.tables.files import UPLOAD_MEGABYTES, too_large
from pafdash.tables.problems import Question
from pafdash.views.visit import Visit
from pafdash.web import access

DRAFT = f"{EDIT_PREFIX}draft"
_MOST_FIELDS = 1000


@dataclass(frozen=True)
class Draft:
    kind: str  # year, points, table or pack
    fields: Mapping[str, str] = field(default_factory=dict)
    file_name: str = ""
    content: bytes = b""
    language: str = "en"  # in which its numbers were typed


def admit_post() -> None:
    """Limits a form's size, and checks that it is the owner's."""
    if not access.is_owner():
        request.max_content_length = 10**5
    else:
        request.max_content_length = request.max_form_memory_size = UPLOAD_MEGABYTES * 10**6 + 10**5
    request.max_form_parts = _MOST_FIELDS
    try:
        access.require_owner()
    except RequestEntityTooLarge as error:
        raise too_large(UPLOAD_MEGABYTES) from error


def keep_posted(visit: Visit) -> str:
    """Return the draft's token."""
    fields = {name: text for name, text in request.form.items() if name != access.FORM_FIELD}
    file = request.files.get("file")
    content = file.read() if file and file.filename else fields.get("pasted", "").encode()
    name = excerpt(file.filename, 80) if file and file.filename else visit.translator(Message("pasted text"))
    draft = Draft(fields.pop("kind", ""), fields, name, content, visit.translator.language)
    token = hashlib.sha256(pickle.dumps(draft)).hexdigest()[:16]
    visit.desk.keep(f"draft/{token}", draft)
    return token


def open_draft(visit: Visit) -> Draft | None:
    if DRAFT not in visit.parameters.accepted:
        return None
    found = visit.desk.recall(f"draft/{visit.parameters.accepted[DRAFT]}")
    if not isinstance(found, Draft):
        raise InputError(Message("This preview is not in this browser, or has expired. Enter the figures again."))
    return found


def choices_of(visit: Visit) -> dict[str, str]:
    """What the user has chosen about the draft since: answers, columns and units."""
    given = visit.parameters.accepted.items()
    return {
        name.removeprefix(EDIT_PREFIX): text for name, text in given if name.startswith(EDIT_PREFIX) and name != DRAFT
    }


def answer_links(visit: Visit, error: InputError) -> dict[str, str]:
    if not isinstance(error, Question):
        return {}
    return {
        choice: visit.urls.to(visit.path, {**visit.parameters.accepted, EDIT_PREFIX + error.option: choice})
        for choice in error.choices
    }
