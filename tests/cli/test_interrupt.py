import subprocess
import sys

INTERRUPTED_WHILE_CLOSING = """
from sqlalchemy.engine.default import DefaultDialect
from catalog.cli import main

def interrupted(self, connection):
    raise KeyboardInterrupt

DefaultDialect.do_close = interrupted
main()
"""


def test_ctrl_c_while_the_catalog_closes_gives_no_traceback():
    call = [sys.executable, "-c", INTERRUPTED_WHILE_CLOSING, "build", "--links", "4", "--dof", "1"]
    done = subprocess.run(call, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "Stopped.\n")
