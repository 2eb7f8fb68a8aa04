import pytest

from tests.rules.formula_stocks import make_stock


@pytest.fixture(scope="session")
def bay(tmp_path_factory):
    return make_stock(tmp_path_factory.mktemp("packs"))
