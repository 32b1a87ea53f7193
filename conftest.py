import pytest


@pytest.fixture(autouse=True)
def _empty_folder(monkeypatch, tmp_path):
    """No test, and no example in a docstring, touches the checkout or the user's catalog."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CATALOG_DB", raising=False)
