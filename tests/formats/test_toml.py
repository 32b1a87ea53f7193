import pytest

from catalog import InputError, parse_mechanism, parse_task
from catalog.formats.toml import parse_toml


@pytest.mark.parametrize(
    ("slip", "meant"),
    [
        ("n = “it’s”\nm = [„a“, ‘b’]", 'n = "it’s"\nm = ["a", "b"]'),
        ("O–A = [−1, –2e−3] # a − b", "O-A = [-1, -2e-3]"),
        (
            'a = False\nb = { True = TRUE }\nc = "False − (1, 2)"',
            'a = false\nb.True = true\nc = "False − (1, 2)"',
        ),
        (
            'A = ((0, 1),\n (2, 3))\nl = ("O")\nm = ("O", "A(x)")',
            'A = [[0, 1], [2, 3]]\nl = ["O"]\nm = ["O", "A(x)"]',
        ),
        ("a\u00a0= 1", "a = 1"),
        ("a = （７０，60）", "a = [70, 60]"),
        ("a = ‘Bob’s press’\nb = « O »", 'a = "Bob’s press"\nb = "O"'),
    ],
)
def test_a_slip_with_one_meaning_gets_it(slip, meant, caplog):
    expected = parse_toml(meant)
    assert not caplog.text
    assert parse_toml(slip) == expected
    assert "Line 1 was read as" in caplog.text


@pytest.mark.parametrize(
    ("slip", "cause", "mended"),
    [
        ("O-A = 25 mm", "a unit", "O-A = 25 (converted"),
        ("g = { at = [1 m, 2.5e1m], angle = 45° }", "a unit", "g = { at = [1, 2.5e1], angle = 45 }"),
        ("A = (70mm, 60mm)", "a unit", "A = [70, 60] (converted"),
        ("A = (70, 60) mm", "a unit", "A = [70, 60] (converted"),
        ("torque = 25 N m", "a unit", "torque = 25 (converted"),
        ("A = [70,5 60,5]", "decimal comma", "A = [70.5, 60.5]"),
        ("A = {70, 60}", "without [ ]", "A = [70, 60]"),
        ("A = [− 70, 60],", "after a minus", "A = [-70, 60]"),
        ("O-A = 25 // crank", "comment", "O-A = 25 # crank"),
        ("O-A = 25,5", "decimal comma", "O-A = 25.5"),
        ("O-A = 1,250", "decimal comma", "1.250 (or 1250,"),
        ("A = [1,05, 60]", "decimal comma", "A = [1.05, 60]"),
        ("A = [1,000, 60]", "decimal comma", "(or 1000,"),
        ("links = 8,10", "decimal comma", "(or [8, 10],"),
        ("A = 70, -60.5 # pin", "without brackets", "A = [70, -60.5] # pin"),
        ('l = "O", "A"', "without brackets", 'l = ["O", "A"]'),
        ("O-A = 1.250,5", "thousands", "O-A = 1250.5"),
        ("g = { at = [60,10], angle = 38,65 }", "decimal comma", "at = [60,10], angle = 38.65 }"),
        ("A = (−0,5; 30,2)", "semicolon", "A = [-0.5, 30.2]"),
        ("A = [.5 3.]", "missing comma", "A = [0.5, 3.0]"),
        ('l = ["O”, "A"]', "curly quotes", 'l = ["O", "A"]'),
        ("l = [O, A]", "without quotes", 'l = ["O", "A"]'),
        ("Stößel = 1", "needs quotes", '"Stößel" = 1'),
        (r'file = "C:\Users\a.csv"', "backslash", r"file = 'C:\Users\a.csv'"),
    ],
)
def test_any_other_is_shown_mended(slip, cause, mended):
    with pytest.raises(InputError) as refusal:
        parse_toml(f"first = 1\n{slip}\nlast = 2 mm\n")
    assert cause in refusal.value.cause and mended in refusal.value.cause
    assert refusal.value.line == 2


def test_a_decimal_comma_that_is_valid_toml_gets_a_notice(caplog):
    parse_toml("a = [1,2,3]\nb = [[0,1], [2,3]]")
    assert not caplog.text
    assert parse_toml("\nangles = [0, 22,5, 45]") == {"angles": [0, 22, 5, 45]}
    assert "Line 2: 22,5 was read as two numbers" in caplog.text


@pytest.mark.parametrize("parse", [parse_mechanism, parse_task])
@pytest.mark.parametrize("form", ["{}a = 1", "[{}a]", "x = {{ {}a = 1 }}"])
@pytest.mark.parametrize("part", ["a.", '"=" . '])
def test_deeply_dotted_keys_are_refused_at_once(parse, form, part):
    with pytest.raises(InputError, match="line 1: this is nested too deeply"):
        parse(form.format(part * 35_000))


def test_dots_elsewhere_are_not_counted():
    assert len(parse_toml(f'# {"." * 99}\na = "{"a." * 99}"\nb = [{"1.5, " * 99}]')["b"]) == 99
