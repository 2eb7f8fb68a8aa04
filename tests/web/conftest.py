import pytest

from pafdash.jobs.local import LocalRunner
from pafdash.jobs.store import open_store
from pafdash.web.app import create_app


@pytest.fixture
def browser(monkeypatch):
    """Makes visitors whose fits run at once, in this process."""
    monkeypatch.setattr(LocalRunner, "warm", lambda self: None)
    monkeypatch.setattr(
        LocalRunner, "submit", lambda self, request, owner: open_store().fit(request, lambda done: None)
    )
    return create_app().server.test_client
