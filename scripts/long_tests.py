"""The tests that take many seconds each: killed builds, clusters and whole families.

python3 scripts/run.py python -m scripts.long_tests
"""

import subprocess
import sys
from pathlib import Path

if __name__ == "__main__":
    command = [sys.executable, "-m", "pytest", "-n", "auto", "-m", "long", *sys.argv[1:]]
    sys.exit(subprocess.run(command, cwd=Path(__file__).parent.parent).returncode)
