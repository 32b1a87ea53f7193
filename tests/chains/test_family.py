import pytest

from catalog import InputError, assortments
from catalog.chains.family import Family, Series, parse_id, series_of

# Torgal (2017), Tables 2 and 3.
TORGAL = {
    (6, 1): [(4, 2)],
    (7, 2): [(6, 0, 1), (5, 2)],
    (8, 1): [(6, 0, 2), (5, 2, 1), (4, 4)],
    (8, 3): [(7, 0, 1), (6, 2)],
    (9, 2): [(7, 0, 2), (7, 1, 0, 1), (6, 2, 1), (5, 4)],
    (9, 4): [(8, 0, 1), (7, 2)],
    (10, 1): [(4, 6), (6, 2, 2), (6, 3, 0, 1), (5, 4, 1), (7, 1, 1, 1), (7, 0, 3), (8, 0, 0, 2)],
    (10, 3): [(8, 1, 0, 1), (7, 2, 1), (6, 4), (8, 0, 2), (9, 0, 0, 0, 1)],
}


@pytest.mark.parametrize(("family", "rows"), TORGAL.items())
def test_assortments_equal_torgals_tables(family, rows):
    assert assortments(*family) == sorted(rows)


def test_a_single_loop_has_one_assortment():
    assert assortments(5, 2) == [(5,)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((9, 1), "--links 8 --dof 1, --links 10 --dof 1, --links 9 --dof 2"),
        ((2, 1), "Too few links"),
        ((4, 3), "at least 6"),
        ((6, -1), "1 dof or more"),
        ((22, 1), "at most 20"),
        ((8.0, 1), "whole numbers"),
        ((8, 1, False, -1), "'all'"),
    ],
)
def test_impossible_families_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Family(*arguments)


def test_every_series_has_ids_of_its_own():
    every = series_of(Family(10, 3, True, "all"))
    assert [parse_id(f"{series.prefix}7") for series in every] == [(series, 7) for series in every]
    assert [series.prefix for series in every[:4]] == ["10-3-", "10-3-f", "10-3-m1-", "10-3-m1-f"]
    assert sorted(every, key=lambda series: series.key) == every
    assert every[0] == Series(10, 3)


@pytest.mark.parametrize("text", ["", "10-1", "10-1-x", "9-1-1", "10-1-f1", "6-1-m3-1", "99-2-1"])
def test_wrong_ids_are_refused(text):
    with pytest.raises(InputError):
        parse_id(text)
