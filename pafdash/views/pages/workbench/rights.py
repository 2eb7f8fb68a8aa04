"""What someone without the access key may do on the Workbench: see finished fits, and run quick examples."""

from pafdash.assessment.examples import EXAMPLES
from pafdash.assessment.request import FitRequest, settings_of
from pafdash.jobs.queue import QUEUE_FULL
from pafdash.messages import Message
from pafdash.store.store import open_store
from pafdash.views.components import forms
from pafdash.views.markup import Content
from pafdash.views.visit import WORKBENCH, StockVisit
from pafdash.web import access

FITS_A_MINUTE = 6  # under the queue's length, so that one visitor cannot fill it
NEEDS_KEY = Message(
    "Uploads, long fits and changed numbers need the access key. Without it, you can see finished fits and run the "
    "quick examples."
)


def is_quick(request: FitRequest) -> bool:
    """Built-in data with only their menus changed: a short list of short fits, each of which is then cached."""
    usual = settings_of(request.estimator, own_data=False)
    return not (request.own or EXAMPLES[request.name].slow) and all(
        setting.kind == "choice" or request.settings[setting.name] == value for setting, value in usual.items()
    )


def admit_fit(request: FitRequest) -> None:
    if not is_quick(request):
        require_key()
    elif not access.is_owner() and open_store().board.count(f"fits/{access.client()}", 60) > FITS_A_MINUTE:
        raise access.TooManyError(QUEUE_FULL)


def require_key() -> None:
    if not access.is_owner():
        raise access.ForbiddenError(NEEDS_KEY)
    access.require_owner()


def sign_in_card(visit: StockVisit) -> Content:
    if access.is_owner():
        return None
    return forms.sign_in(visit.translator, visit.link(WORKBENCH), visit.parameters.accepted, NEEDS_KEY)
