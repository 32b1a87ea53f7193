import numpy as np

from catalog._native import Floats, compiled, kernel
from catalog._native.packs import (
    WIDTH,
    ComplexPack,
    Pack,
    choose,
    joined,
    load,
    magnitude,
    positives,
    root,
    splat,
    store,
    total,
)


@kernel
def _mixed(z: ComplexPack, x: Pack) -> ComplexPack:
    return (x - z * z.conjugate() * (2 + 1j) + 1j * x - (-z) * x + 3) / x - 0.5j + (1 - z) / 2


@kernel
def every_operation(given: Floats, out: Floats) -> float:
    x, y = load(given, 0), load(given, WIDTH)
    z = _mixed(joined(x, y), y)
    store(out, 0, z.real)
    store(out, WIDTH, z.imag)
    store(out, 2 * WIDTH, choose(root(x), magnitude(y), splat(7.0)))
    return total(2 / x - y) + 1000 * positives(root(y))


def test_compiled_packs_do_what_numpy_does():
    given = np.random.default_rng(0).normal(size=2 * WIDTH)
    plain, fast = np.zeros((2, 3 * WIDTH))
    assert np.isclose(every_operation(given, plain), compiled(every_operation)(given, fast), rtol=1e-13)
    assert np.allclose(plain, fast, rtol=1e-13)
    assert 7 in plain
