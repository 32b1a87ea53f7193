"""The real roots of a group's equations.

Each equation is conj(w)ᵀ·H·w = 0 for a Hermitian H and w = (1, w1, …, wm). With conj(w) as an unknown of its
own, these are Wampler's isotropic coordinates, and 2m equations have at most C(2m, m) isolated roots. A
homotopy from a system with exactly that many reaches every one, with probability one (Morgan and Sommese).
"""

from functools import partial
from itertools import combinations
from math import comb
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from catalog._native import compiled
from catalog.kinematics.assemblies.homotopy import follow_roots
from catalog.mechanisms.algebra import CLOSED, RANK_TOLERANCE, Array, close, null_space

ComplexArray: TypeAlias = NDArray[np.complex128]

MAX_COMPLETE = 7
"""The largest m for the homotopy: groups of 14 bodies."""
SEARCH_STARTS = 1500

# Paths are compared at this s, where they must still be apart, and end at the next.
_CHECKPOINT, _END = 1e-4, 1e-15
_CARES = (2e-3, 1e-4, 1e-6)
_NEARLY_REAL = 1e-2
_SAME_ROOT = 3e-7
_FARTHEST = 1e7
_REGULAR = 1e-11
# For curves of roots. Far roots all look singular, so they are not tried.
_SINGULAR, _STEP, _FAR = 1e-7, 0.02, 100


class Roots(NamedTuple):
    found: list[ComplexArray]
    complete: bool
    simple: int = 0
    """How many distinct simple roots were reached, real or not."""


def path_count(unknowns: int) -> int:
    return comb(2 * unknowns, unknowns) if unknowns <= MAX_COMPLETE else SEARCH_STARTS


def real_roots(forms: ComplexArray, hint: ComplexArray) -> Roots:
    """Each real root w of 2m or more independent forms. `hint` is where a search starts."""
    unknowns = forms.shape[1] - 1
    random = np.random.default_rng(0)
    if unknowns > MAX_COMPLETE:
        starts = hint + _normal(random, SEARCH_STARTS, unknowns + 1) * random.uniform(
            0, 2, (SEARCH_STARTS, 1)
        )
        return Roots(_polished(forms, [hint[1:], *starts[:, 1:]]), False)
    if unknowns == 0:
        return Roots(_polished(forms, [hint[1:]]), True)
    guesses: list[ComplexArray] = []
    for care in _CARES:
        ends, clean = _track(forms, random, care)
        alpha, beta = np.split(ends, 2, axis=1)
        finite = np.minimum(abs(alpha[:, 0]), abs(beta[:, 0])) > 1 / _FARTHEST
        alpha, beta = alpha[finite] / alpha[finite, :1], beta[finite] / beta[finite, :1]
        real = abs(alpha - beta.conj()).max(axis=1) < _NEARLY_REAL * abs(alpha).max(axis=1)
        # A path to a curve of roots ends at a complex point of it, which may lead on to real ones.
        guesses += list((alpha + beta.conj())[real | _are_singular(forms, alpha, beta), 1:] / 2)
        if clean:
            break
    return Roots(_polished(forms, guesses), clean, _count_simple(forms, alpha, beta))


def is_isolated(forms: ComplexArray, root: ComplexArray) -> bool:
    """False if the root lies on a curve of real roots. A double root is singular too, but leads nowhere."""
    scale = float(np.linalg.norm(root))
    if scale > _FAR or len(root) == 1:
        return True
    system, start = partial(_real_system, forms, scale), root[1:].view(float) / scale

    def free(pairs: Array) -> Array:
        return null_space(system(pairs)[1], _SINGULAR).T

    others = (close(system, start + _STEP * direction) for direction in free(start))
    return not any(
        other is not None and np.linalg.norm(other - start) > _STEP / 2 and len(free(other))
        for other in others
    )


def _track(forms: ComplexArray, random: np.random.Generator, care: float) -> tuple[ComplexArray, bool]:
    """The ends of all paths, and whether every path was followed without stalling or merging."""
    width = forms.shape[1]
    count = 2 * (width - 1)
    # Random sums of surplus equations keep every root; the extra ones fail the polish.
    target = np.tensordot(np.linalg.qr(_normal(random, len(forms), count))[0].T, forms, 1)
    left, right = _normal(random, 2, count, width) / np.sqrt(2 * width)
    start = left[:, :, None] * right[:, None, :]
    # Each form is a product, so a root makes half the right factors vanish, and the other left ones.
    halves = np.array(list(combinations(range(count), width - 1)))
    factors = np.stack([right[halves], left[halves[::-1]]], axis=1)
    points = np.ascontiguousarray(np.linalg.svd(factors)[2][:, :, -1].conj().reshape(len(halves), -1))

    at = np.ones(len(points))
    follow = compiled(follow_roots)
    follow(width, start, target, points, at, len(points), _CHECKPOINT, care)
    clean = bool((at <= _CHECKPOINT).all()) and _are_apart(points, random)
    follow(width, start, target, points, at, len(points), _END, care)
    return points, clean


def _are_apart(points: ComplexArray, random: np.random.Generator) -> bool:
    """Compares one random function of each point, which does not depend on the scale of either half."""
    halves = points.reshape(len(points), 2, -1)
    keys = np.sort((abs(halves @ _normal(random, halves.shape[2], 2)) ** 2).sum(axis=1) @ np.array([1, 1j]))
    return bool((abs(np.diff(keys)) > 1e-8).all())


def _are_singular(forms: ComplexArray, alpha: ComplexArray, beta: ComplexArray) -> NDArray[np.bool_]:
    least = np.linalg.svd(_slopes(forms, alpha, beta), compute_uv=False)
    return np.asarray((least[:, -1] < _SINGULAR) & (abs(np.hstack([alpha, beta])).max(axis=1) < _FAR))


def _count_simple(forms: ComplexArray, alpha: ComplexArray, beta: ComplexArray) -> int:
    """The distinct ends from which Newton's method would hardly move. A diverging one moves far."""
    if len(forms) != 2 * (forms.shape[1] - 1) or not len(alpha):
        return 0
    slopes, ends = _slopes(forms, alpha, beta), np.hstack([alpha, beta])
    values = np.einsum("fij,pi,pj->pf", forms, beta, alpha)
    scales, spread = abs(ends).max(axis=1), np.linalg.svd(slopes, compute_uv=False)
    regular = spread[:, -1] > _REGULAR * spread[:, 0]
    steps = abs(np.linalg.solve(slopes[regular], values[regular, :, None])).max(axis=(1, 2), initial=0)
    ends = ends[regular][steps < _SAME_ROOT / 10 * scales[regular]]
    return sum(
        bool((abs(ends[:number] - end).max(axis=1) > _SAME_ROOT * abs(end).max()).all())
        for number, end in enumerate(ends)
    )


def _slopes(forms: ComplexArray, alpha: ComplexArray, beta: ComplexArray) -> ComplexArray:
    slopes = [np.einsum("fij,pi->pfj", forms, beta), np.einsum("fij,pj->pfi", forms, alpha)]
    return np.concatenate([each[:, :, 1:] for each in slopes], axis=2)


def _real_system(forms: ComplexArray, scale: float, pairs: Array) -> tuple[Array, Array]:
    """The forms and their Jacobian, in the real and imaginary parts of w over `scale`."""
    w = np.append(1 / scale, pairs.view(complex))
    slopes = forms @ w
    return (slopes @ w.conj()).real, 2 * np.ascontiguousarray(slopes[:, 1:]).view(float)


def _polished(forms: ComplexArray, guesses: list[ComplexArray]) -> list[ComplexArray]:
    # Surplus equations hold only as well as the sketch's special geometry does.
    tolerance = CLOSED if len(forms) == 2 * (forms.shape[1] - 1) else RANK_TOLERANCE
    roots: list[ComplexArray] = []
    for guess in guesses:
        scale = max(1.0, float(np.linalg.norm(guess)))
        system = partial(_real_system, forms, scale)
        if (pairs := close(system, (guess / scale).view(float), tolerance=tolerance)) is not None:
            root = np.append(1, pairs.view(complex) * scale)
            if all(abs(root - other).max() > _SAME_ROOT * scale for other in roots):
                roots.append(root)
    return roots


def _normal(random: np.random.Generator, *shape: int) -> ComplexArray:
    return random.normal(size=(*shape, 2)).view(complex)[..., 0]
