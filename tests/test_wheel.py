import json
import os
import sys
import zipfile
from pathlib import Path

import pytest

from tests.endurance.processes import CATALOG, finished

ROOT = Path(__file__).parent.parent


@pytest.mark.long
def test_a_wheel_works_outside_the_checkout(tmp_path):
    built = finished(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
    assert built.returncode == 0, built.stderr
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall("site")
        shipped = set(wheel.namelist())
    sources = (
        path for path in (ROOT / "catalog").rglob("*.*") if path.is_file() and "__pycache__" not in path.parts
    )
    assert shipped >= {path.relative_to(ROOT).as_posix() for path in sources}

    def run(*command):
        result = finished(*command, env={**os.environ, "PYTHONPATH": str(tmp_path / "site")})
        assert result.returncode == 0, result.stderr
        return result.stdout

    assert run(sys.executable, "-c", "import catalog; print(catalog.__file__)").startswith(str(tmp_path))
    size = run(*CATALOG, "build", "--links", 10, "--dof", 1, "--format", "json")
    assert json.loads(size) == {"chains": 230, "inversions": 1834}
    assert "RRR" in run(*CATALOG, "procedure", "four-bar")
