"""Build the manual as a site in build/site. A broken link or anchor fails the build.

python3 scripts/run.py python -m scripts.make_site
"""

import sys
from pathlib import Path

from sphinx.cmd.build import build_main

ROOT = Path(__file__).parent.parent

if __name__ == "__main__":
    site = ROOT / "build" / "site"
    # Read afresh, as Sphinx does not know that the reference depends on the code.
    options = [
        "--fail-on-warning",
        "--fresh-env",
        "--quiet",
        "--doctree-dir",
        str(site.with_name("doctrees")),
    ]
    if status := build_main([*options, str(ROOT / "docs"), str(site)]):
        sys.exit(status)
    print(f"Open {site / 'index.html'}")
