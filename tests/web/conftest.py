import pytest

from pafdash.jobs.fitting import fit_here
from pafdash.jobs.local import LocalRunner
from pafdash.store.store import open_store
from pafdash.web import access
from pafdash.web.app import create_app


@pytest.fixture
def browser(monkeypatch):
    """Makes browsers whose fits run at once, in this process. They have the access key unless told otherwise."""
    monkeypatch.setattr(LocalRunner, "warm", lambda self: None)
    monkeypatch.setattr(
        LocalRunner, "submit", lambda self, request, owner: fit_here(open_store(), request, lambda done: None)
    )
    server = create_app().server

    def browser(signed_in=True):
        client = server.test_client()
        if signed_in:
            client.get(access.owner_link("/"))
            client.environ_base["HTTP_X_PAFDASH_KEY"] = access.form_key()
        return client

    return browser


@pytest.fixture
def folder(tmp_path, monkeypatch, no_user_data):
    """The data folder of `browser` and of the Python API. A test names it before `browser`."""
    monkeypatch.setenv("PAFDASH_DATA_DIR", str(tmp_path))
    return tmp_path
