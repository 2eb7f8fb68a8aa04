import pytest

from pafdash.web import room
from pafdash.web.app import create_app
from tests.web.conftest import browser
from tests.web.editing import owner_of

__all__ = ["browser"]


@pytest.fixture
def chair(tmp_path):
    return owner_of(tmp_path)


@pytest.fixture
def phone(tmp_path, monkeypatch):
    """It opens the room, so a test names it before `chair`."""
    monkeypatch.setenv("PAFDASH_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv(room.ROOM_VARIABLE, "yes")
    return create_app(tmp_path).server.test_client()
