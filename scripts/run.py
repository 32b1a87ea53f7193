"""Run a program in the project's virtual environment, which is made and filled on first use.

    python3 scripts/run.py catalog build --links 10 --dof 1
    python3 scripts/run.py pytest

Only the standard library is needed to start.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")


def set_up(target: str) -> None:
    """Install `target` unless it is there already for this pyproject.toml."""
    stamp = ENVIRONMENT / f"installed-{hashlib.sha256(target.encode()).hexdigest()[:8]}"
    wanted = (ROOT / "pyproject.toml").read_bytes()
    if stamp.exists() and stamp.read_bytes() == wanted:
        return
    print("Installing the project and its libraries into .venv, once only.", file=sys.stderr)
    steps = [
        [str(PROGRAMS / "python"), "-m", "pip", "install", "-q", "--disable-pip-version-check", "-e", target]
    ]
    if not shutil.which("pip", path=PROGRAMS):
        steps.insert(0, [sys.executable, "-m", "venv", str(ENVIRONMENT)])
    for step in steps:
        if subprocess.run(step, stdout=sys.stderr).returncode:
            sys.exit(f"Error: this step of the set-up failed: {' '.join(step)}")
    stamp.write_bytes(wanted)


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Error: mechanism-catalog needs Python 3.11 or newer.")
    if not arguments:
        sys.exit(__doc__)
    set_up(str(ROOT) if arguments[0] == "catalog" else f"{ROOT}[dev]")
    os.environ["PATH"] = f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}"
    program = shutil.which(arguments[0]) or sys.exit(f"Error: there is no program {arguments[0]!r}.")
    if os.name == "nt":
        sys.exit(subprocess.run([program, *arguments[1:]]).returncode)
    os.execv(program, [program, *arguments[1:]])


if __name__ == "__main__":
    main(sys.argv[1:])
