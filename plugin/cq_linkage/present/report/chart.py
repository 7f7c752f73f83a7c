"""Lay a plot out on a small SVG page, whose lettering can still be read on a phone."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from linksynth.kinematics.jet import Floats

from .plot import Plot

# The axes' box, on the page of 360 x 180 that planar.html draws.
LEFT, RIGHT, TOP, BOTTOM = 52, 342, 8, 146
# The width of a figure in the largest lettering.
DIGIT = 8.7


class LaidPlot(NamedTuple):
    """Everything is in the page's coordinates. `data` is for the script that moves the cursor."""

    plot: Plot
    across: list[tuple[float, str]]
    up: list[tuple[float, str]]
    curves: dict[str, list[str]]  # each in its unbroken pieces
    faint: list[str]
    wanted: list[str]
    dots: list[tuple[float, float]]
    shaded: Sequence[tuple[float, float, float, float]]
    data: dict[str, Any]
    box: tuple[int, int, int, int]


def chart(plot: Plot, of_crank: bool = True) -> LaidPlot:
    """It is against the crank angle, or else against a linear input in mm."""
    first, last = float(plot.angles[0]), float(plot.angles[-1])
    low, high = plot.limits or _limits(plot)
    marks = ticks(low, high, 6, degrees=plot.unit == "°")
    rows = [(float(n), name) for n, name in enumerate(plot.rows)]
    up = rows or [(at, f"{at:g}".replace("-", "−")) for at in marks]
    # A long reading must not lose its minus sign off the page.
    left = max([LEFT, *(min(math.ceil(DIGIT * len(words)) + 9, 2 * LEFT) for _, words in up)])

    def x(angles: Any) -> Any:
        return np.interp(angles, (first, last), (left, RIGHT)).round(1)

    def y(values: Any) -> Any:
        return np.interp(values, (low, high), (BOTTOM, TOP)).round(1)

    def line(angles: Floats, values: Floats) -> str:
        return " ".join(f"{a:g},{b:g}" for a, b in zip(x(angles).tolist(), y(values).tolist(), strict=True))

    def pieces(values: Floats) -> list[str]:
        runs = np.ma.clump_unmasked(np.ma.masked_invalid(values))  # type: ignore[no-untyped-call]
        return [line(plot.angles[run], values[run]) for run in runs]

    def readings(values: Floats) -> list[float | None]:
        if plot.rows:
            return [None] * len(values)
        # With spare digits, since the page rounds again: 37.846 must not become 37.85 and then 37.9.
        stored = values.round(max(decimals, 0) + 4) + 0.0
        return [None if math.isnan(value) else value for value in stored.tolist()]

    shaded = [(x(a), TOP, x(b) - x(a), BOTTOM - TOP) for a, b in plot.shaded if x(b) > x(a)]
    if plot.band:
        shaded.append((left, y(plot.band / 2), RIGHT - left, y(-plot.band / 2) - y(plot.band / 2)))
    decimals = 2 - math.floor(math.log10(high - low) - 0.5)
    return LaidPlot(
        plot,
        [(x(at), f"{at:g}{'°' * of_crank}") for at in ticks(first, last, 6, degrees=of_crank)],
        [(y(at), words) for at, words in up],
        {name: pieces(values) for name, values in plot.curves.items()},
        [line(*curve) for curve in plot.faint],
        [line(*curve) for curve in plot.wanted],
        [(x(angle), y(value)) for angle, value in plot.dots],
        shaded,
        {
            "angles": plot.angles.round(4).tolist(),
            "curves": [readings(values) for values in plot.curves.values()],
            "decimals": max(decimals, 0),
            "unit": plot.unit if plot.unit.startswith("°") else f" {plot.unit}",
            "x": [left, RIGHT],
        },
        (left, RIGHT, TOP, BOTTOM),
    )


def _limits(plot: Plot) -> tuple[float, float]:
    behind = (values for _, values in (*plot.faint, *plot.wanted))
    every = np.concatenate([*plot.curves.values(), *behind, [value for _, value in plot.dots]])
    low, high = float(np.nanmin(every)), float(np.nanmax(every))
    if plot.band:
        low, high = min(low, -plot.band / 2), max(high, plot.band / 2)
    # A steady value would otherwise have its rounding noise magnified.
    steady = high - low < 1e-9 + 1e-6 * abs(high)
    room = max(abs(high) / 10, 0.001) if steady else (high - low) * 0.07
    return low - room, high + room


def ticks(low: float, high: float, most: int, degrees: bool = False) -> list[float]:
    """Round values, at most `most` steps apart from end to end.

    >>> ticks(-0.013, 0.021, 5), ticks(0, 360, 6, degrees=True)
    ([-0.01, 0.0, 0.01, 0.02], [0.0, 60.0, 120.0, 180.0, 240.0, 300.0, 360.0])
    """
    least = (high - low) / most
    power = math.floor(math.log10(least))
    steps = [15.0, 30.0, 60.0, 90.0, 180.0] if degrees and least > 10 else []
    steps += [digit * 10.0**power for digit in (1, 2, 5, 10)]
    step = next(step for step in steps if step >= least)
    return [round(n * step, 1 - power) for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
