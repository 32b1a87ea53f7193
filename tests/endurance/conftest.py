import pytest

from catalog import Catalog
from tests.store.files import dump


@pytest.fixture(scope="session")
def whole(tmp_path_factory):
    """The rows of an undisturbed catalog of 8 and 14 links."""
    db = Catalog(tmp_path_factory.mktemp("whole") / "whole.db")
    db.build(8, 1)
    db.build(14, 1)
    rows = dump(db.path)
    db.path.unlink()
    return rows


@pytest.fixture
def db(whole):
    """A catalog of 8 links, on which a test builds 14."""
    catalog = Catalog("faults.db")
    catalog.build(8, 1)
    yield catalog
    catalog.path.unlink()
