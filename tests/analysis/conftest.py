import pytest

from catalog import Catalog


@pytest.fixture
def db(shared_db):
    return Catalog(shared_db)
