"""Assemblies the slow way: Newton's method on all the joint equations, from many random poses."""

import numpy as np

from tests.kinematics.oracle import Oracle

FARTHEST = 1e3


def assemblies_by_random_starts(mechanism, at, starts):
    """The points of each assembly that some start leads to, as an array (assemblies, points, 2)."""
    oracle = Oracle(mechanism, np.array(at))
    unknowns = 3 * len(mechanism.links)
    x = np.random.default_rng(0).uniform(-np.pi, np.pi, (unknowns + 1, starts))
    x[-1] = oracle.pace
    steps = 1e-30j * np.eye(unknowns + 1)[:, None, :-1]
    found = []
    for _ in range(60):
        values = oracle.equations(x[:, :, None] + steps).swapaxes(0, 1)
        gaps, jacobians = values[:, :, :1].real, values.imag * 1e30
        closed = abs(gaps).max(axis=(1, 2)) < 1e-12
        for pose in x.T[closed]:
            points = np.array(list(oracle.points(pose).values()))
            if not is_among(points, found, mechanism.size):
                found.append(points)
        change = np.linalg.solve(jacobians + 1e-13 * np.eye(unknowns), gaps)[:, :, 0].T
        x[:-1] -= change / np.maximum(1, abs(change[::3]).max(axis=0))
        x = x[:, ~closed & (abs(x).max(axis=0) < FARTHEST)]
        if not x.size:
            break
    return found


def is_among(points, others, size):
    return any(abs(points - other).max() < 1e-6 * (size + abs(points).max()) for other in others)
