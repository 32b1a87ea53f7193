import random
from itertools import combinations, product

import pytest

from catalog.cad import layers
from catalog.cad.layers import any_order, conflict, fewest_layers


def holds(layer, touching, rules):
    return all(layer[a] != layer[b] for a, b in touching) and not any(
        min(layer[end] for end in ends) <= layer[link] <= max(layer[end] for end in ends)
        for ends, link in rules
    )


def problem(seed, count=5):
    chance = random.Random(seed)
    rules = []
    for _ in range(chance.randrange(7)):
        *ends, link = chance.sample(range(count), chance.choice([3, 3, 3, 4]))
        rules.append((tuple(ends), link))
    touching = {pair for pair in combinations(range(count), 2) if chance.random() < 0.3}
    touching |= {pair for ends, link in rules for pair in combinations((*ends, link), 2)}
    return touching, rules


@pytest.mark.long
def test_the_search_agrees_with_trying_every_assignment():
    outcomes = set()
    for seed in range(120):
        touching, rules = problem(seed)
        valid = [layer for layer in product(range(5), repeat=5) if holds(layer, touching, rules)]
        order = any_order(5, rules)
        assert (order is not None) == bool(valid)
        if order is None:
            core = conflict(5, rules)
            assert any_order(5, core) is None
            assert all(any_order(5, core[:n] + core[n + 1 :]) for n in range(len(core)))
            outcomes.add(None)
            continue
        found, fewest = fewest_layers(order, touching, rules, 0)
        top = min(map(max, valid))
        assert holds(found, touching, rules) and fewest and (max(found) == top or order[0] == found[0] == 0)
        grounded = [layer for layer in valid if layer[0] == 0]
        order = any_order(5, rules, 0)
        assert bool(order) == bool(grounded)
        if order:
            found, _ = fewest_layers(order, touching, rules, 0)
            assert holds(found, touching, rules) and (found[0], max(found)) == (0, min(map(max, grounded)))
        outcomes.add(top)
    assert outcomes >= {None, 2, 3, 4}


def test_a_search_that_is_cut_short_keeps_a_valid_order(monkeypatch):
    touching, rules = set(combinations(range(8), 2)), [((0, 1), 2)]
    order = any_order(8, rules)
    monkeypatch.setattr(layers, "_BUDGET", 20)
    found, fewest = fewest_layers(order, touching, rules, 0)
    assert holds(found, touching, rules) and not fewest
    monkeypatch.setattr(layers, "_BUDGET", 0)
    with pytest.raises(layers.TooHardError):
        any_order(8, rules)
