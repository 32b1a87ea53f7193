import json
from pathlib import Path
from typing import NamedTuple

import pytest

from catalog.cli import run


class Result(NamedTuple):
    status: int
    out: str
    err: str

    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture(scope="session")
def shared_db(tmp_path_factory) -> Path:
    """One catalog for all tests that only query. Small families are built as they are first asked for."""
    return tmp_path_factory.mktemp("shared") / "catalog.db"


@pytest.fixture
def cli(capsys, monkeypatch, shared_db):
    """Run a command line in this process, in an empty folder and on the shared catalog."""
    monkeypatch.setenv("CATALOG_DB", str(shared_db))

    def call(*arguments):
        capsys.readouterr()
        status = run([str(argument) for argument in arguments])
        return Result(status, *capsys.readouterr())

    return call
