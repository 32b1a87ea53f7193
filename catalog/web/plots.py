"""What the editor plots along a track: some plots for each subject, such as a point or a link."""

import math
from collections.abc import Mapping

import numpy as np
from pydantic import BaseModel, Field

from catalog.kinematics.solver.branch import Array

# A value below this part of its plot's usual size is only rounding.
_NOISE = 1e-9


class Series(BaseModel):
    name: str
    values: list[float | None]


class Plot(BaseModel):
    title: str
    unit: str
    series: list[Series]
    note: str = Field("", description="What it shows, where the title does not say.")


class Plotted(BaseModel):
    kind: str | None = Field(default=None, description="point, link or slider; null for the whole mechanism.")
    name: str
    plots: list[Plot]


class Plots(BaseModel):
    """Each series has a value for each of `values`, or null where it has no bound."""

    values: list[float]
    subjects: list[Plotted]
    summary: list[tuple[str, str]]


def plot(title: str, unit: str, series: Mapping[str, Array], usual: float = 0, note: str = "") -> Plot:
    usual = max([usual, *(float(np.median(abs(np.nan_to_num(values)))) for values in series.values())])

    def plain(values: Array) -> list[float | None]:
        shown = np.where(abs(values) < _NOISE * usual, 0, values).tolist()
        return [float(f"{value:.9g}") if math.isfinite(value) else None for value in shown]

    lines = [Series(name=name, values=plain(values)) for name, values in series.items()]
    return Plot(title=title, unit=unit, series=lines, note=note)


def amount(value: float, unit: str | None, digits: int = 4) -> str:
    """So many significant digits, with no exponent at any usual size."""
    return f"{float(f'{value:.{digits}g}') + 0.0:.10g} {unit or ''}".rstrip()


def components(rows: Array, *, magnitude: bool = True) -> dict[str, Array]:
    """x and y come first, so that they have the same colours in every plot."""
    return {"x": rows[:, 0], "y": rows[:, 1]} | ({"magnitude": np.hypot(*rows.T)} if magnitude else {})
