import pytest


@pytest.mark.parametrize(
    ("line", "flag"),
    [
        ("solve four-bar --point Q", "--point"),
        ("solve four-bar --speed 1e20", "--speed"),
        ("solve open-arm --to 1e7", "--to"),
        ("workspace open-arm --point Q", "--point"),
        ("draw four-bar --trace Q -o a.svg", "--trace"),
        ("draw four-bar --point Q -o a.svg", "--point"),
        ("forces knuckle-press --point Q", "--point"),
        ("forces knuckle-press --link Q -o a.svg", "--link"),
        ("assemblies four-bar --mirror Q", "--mirror"),
        ("export four-bar --to parts --hole 100 -o a.svg", "--hole"),
    ],
)
def test_a_fault_is_placed_by_the_flag_that_was_typed(cli, line, flag):
    result = cli(*line.split())
    assert (result.status, result.err.replace(":", "").split()[:2]) == (2, ["Error", flag])
