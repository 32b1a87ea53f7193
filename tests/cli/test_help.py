import pytest

from catalog.cli import _app

COMMANDS = [each.name for each in _app([]).registered_commands]


@pytest.mark.parametrize("command", [[], *([name] for name in COMMANDS)], ids=str)
def test_a_switch_shows_no_type(cli, command):
    status, out, _ = cli(*command, "--help")
    assert status == 0
    assert "--help" in out
    assert "bool" not in out
