"""Test the kernels and the readers on the oldest version of each library that pyproject.toml allows.

    python3 scripts/oldest.py [--install-only] [PYTEST ARGUMENT ...]

It has an environment of its own, in .venv-oldest. Those versions have wheels for Python 3.11 and 3.12.
"""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv-oldest"
PYTHON = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin") / "python"
TOOLS = ["pytest", "pytest-xdist", "hypothesis", "openpyxl", "odfpy", "psutil", "pylinkage"]
# The kernels of solve_many, the search and a build, and each reader or writer that leans on a library.
TESTS = [
    "tests/native/test_packs.py",
    "tests/kinematics/many",
    "tests/synthesis/search/test_kernels.py",
    "tests/store/test_file.py",
    *(f"tests/formats/{name}" for name in ("cad", "curves", "foreign", "test_printed.py", "test_tables.py")),
    # This reads our DXF back with ezdxf, whose old versions do not know that %%% is a percent sign.
    "--deselect=tests/formats/cad/test_files.py::test_names_stay_text_in_dxf",
]


def oldest_versions() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    wanted = [*project["dependencies"], *extras["stl"], *extras["test"]]
    return [each.replace(">=", "==") for each in wanted if re.fullmatch(r"[\w-]+>=[\d.]+", each)]


def install() -> None:
    wanted, stamp = [*oldest_versions(), *TOOLS], ENVIRONMENT / "installed"
    if not stamp.exists() or stamp.read_text(encoding="utf-8").split() != wanted:
        subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=True)
        options = ["-q", "--disable-pip-version-check", "--no-compile"]
        subprocess.run([str(PYTHON), "-m", "pip", "install", *options, *wanted], check=True)
        stamp.write_text("\n".join(wanted), encoding="utf-8")


if __name__ == "__main__":
    install()
    if sys.argv[1:] != ["--install-only"]:
        command = [str(PYTHON), "-m", "pytest", "-q", *(sys.argv[1:] or ["-n", "auto", *TESTS])]
        sys.exit(subprocess.run(command, cwd=ROOT, env=os.environ | {"PYTHONPATH": str(ROOT)}).returncode)
