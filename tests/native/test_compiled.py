import importlib
import logging
import math
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from catalog._native import Floats, Ints, cache, compiled, count_bits, ints, kernel, lowest_bit, tail, waiting
from catalog._native.waiting import showing_compiles


class Pair(NamedTuple):
    values: Ints
    offset: int


@kernel
def _fibonacci(pair: Pair, n: int) -> int:
    return pair.values[n] + pair.offset if n < 2 else _fibonacci(pair, n - 1) + _fibonacci(pair, n - 2)


@kernel
def _everything(numbers: Floats, n: int) -> float:
    values = ints(n)
    tail(values, 1)[0] = 1
    numbers[1] = math.atan2(numbers[0], 2.0)
    return _fibonacci(Pair(values, 0), n) + 100 * lowest_bit(n) + 1000 * count_bits(n) + numbers[0]


@kernel
def _raises(n: int) -> int:
    if n < 0:
        raise ValueError
    return n


def test_python_and_machine_code_agree():
    for run in (_everything, compiled(_everything)):
        numbers = np.array([0.5, 0.0])
        assert run(numbers, 10) == 55 + 100 + 2000 + 0.5
        assert numbers[1] == pytest.approx(math.atan(0.25))


def test_a_vector_of_the_wrong_kind_is_refused():
    for wrong in (np.zeros(2, dtype=np.float32), np.zeros(4)[::2], bytes(16)):
        with pytest.raises(TypeError):
            compiled(_everything)(wrong, 3)


def test_a_kernel_that_can_raise_is_refused():
    with pytest.raises(TypeError, match="can raise"):
        compiled(_raises)


@pytest.mark.long
def test_the_cache_follows_callees_and_survives_damage(monkeypatch, caplog, tmp_path):
    monkeypatch.setenv("CATALOG_CACHE", "cache")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    caplog.set_level("INFO", "catalog")
    monkeypatch.setattr(waiting, "_log", logging.getLogger("catalog"))
    header = "from catalog._native import kernel\n"
    Path("caller.py").write_text(
        f"{header}from callee import inner\n@kernel\ndef outer() -> int: return inner()"
    )

    def run(value):
        """The result, and whether it took compiling."""
        Path("callee.py").write_text(f"{header}@kernel\ndef inner() -> int: return {value}")
        importlib.invalidate_caches()
        caplog.clear()
        with showing_compiles(None):
            result = compiled(importlib.import_module("caller").outer)()
        del sys.modules["caller"], sys.modules["callee"]
        return result, "Compiling" in caplog.text

    assert [run(1), run(1), run(2)] == [(1, True), (1, False), (2, True)]
    for path in Path("cache").iterdir():
        path.write_bytes(path.read_bytes()[:-9])
    assert run(2) == (2, True)

    monkeypatch.setattr(cache, "cache_folders", lambda: [Path("caller.py") / "not a folder"])
    assert run(3) == (3, True)
    assert "CATALOG_CACHE" in caplog.text
