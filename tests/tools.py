"""Outside programs that some tests need."""

import os
import shutil

import pytest


def require_tool(name):
    """The program's path. Without it the test skips, except in CI, where every test must run."""
    if path := shutil.which(name):
        return path
    if os.environ.get("CI"):
        pytest.fail(f"{name} is not installed")
    pytest.skip(f"{name} is not installed")
