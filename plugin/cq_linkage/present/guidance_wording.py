"""A path or poses, and how a linkage keeps to them, in a maker's words."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from linksynth.analysis.guidance import AlongCurve, Guidance, ThroughPoses
from linksynth.geometry import cross
from linksynth.kinematics.scan import extent
from linksynth.words import Fact, figure, rough

from .preload_wording import left_words

# Of more points or poses than this, only the worst is listed.
MOST_LISTED = 12
WAYS = ("right", "up and right", "up", "up and left", "left", "down and left", "down", "down and right")


def target_rows(guidance: Guidance) -> Iterator[Fact]:
    points, name = guidance.points, guidance.output.name
    size = f"{np.ptp(points.real):.1f} x {np.ptp(points.imag):.1f} mm"
    if isinstance(guidance, AlongCurve):
        first, last = guidance.during
        when = f"for {last - first:.1f}° of crank, from {_degrees(first)} to {_degrees(last)}"
        shape = "closed" if guidance.is_closed else "open"
        yield "Curve", f"{shape}, {size}, traced by {name} {'all the way' if guidance.is_closed else when}"
    elif isinstance(guidance, ThroughPoses):
        yield "Poses", f"{len(points)} of the link {name}, whose origin covers {size}"
    else:
        how = "each at its own crank angle" if guidance.is_timed else "in order"
        yield "Points", f"{len(points)} within {size}, met by {name} {how}"


def error_rows(guidance: Guidance, figures: Mapping[str, Any]) -> Iterator[Fact]:
    yield "Error", _errors(figures, "", " mm")
    share = f" ({guidance.error / guidance.diameter:.2%} of the diameter)" if guidance.diameter else ""
    if isinstance(guidance, AlongCurve):
        near = _place(guidance.worst_place)
        yield "  on paper", f"the furthest that path and curve get from each other{share}, near {near}"
    else:
        what = "the body's origin" if isinstance(guidance, ThroughPoses) else "a point"
        yield "  on paper", f"the greatest miss of {what}{share}"
    if "error_as_built" in figures:
        slots = figures.get("error_with_slots")
        more = f", or {rough(slots, ' mm')} counting slots too" if slots else ""
        yield "  as built", f"the same in 95 of 100 kits, with each hole cut a little out of place{more}"


def play_rows(guidance: Guidance, figures: Mapping[str, Any]) -> Iterator[Fact]:
    if "preload" in figures:
        yield "  play", left_words(figures["preload"], " mm")
    elif "lost_motion" in figures:
        where = "in its loosest direction" if guidance.is_timed else "across the path"
        yield "  play", f"the free movement {where}, with the crank held, when the load reverses"
    if "angle_error" in figures:
        yield "Angle error", _errors(figures, "angle_", "°")


def _errors(figures: Mapping[str, Any], prefix: str, unit: str) -> str:
    words = [f"{figure(round(figures[prefix + 'error'], 4), unit)} on paper"]
    for name, what in (("error_as_built", "as built"), ("lost_motion", "of play")):
        if prefix + name in figures:
            words.append(f"{rough(figures[prefix + name], unit)} {what}")
    return ", ".join(words)


def running_rows(guidance: Guidance, figures: Mapping[str, Any]) -> Iterator[Fact]:
    """Which way the output runs, and how fast."""
    output, rpm = guidance.output, figures.get("duty", {}).get("rpm")
    scale, unit = (rpm * np.pi / 30, f" mm/s at {rpm:g} rpm") if rpm else (np.pi / 180, " mm per degree")
    crank = "clockwise" if output.chain.clockwise else "counter-clockwise"
    yield "Runs", f"{_way_round(guidance)}; the crank turns {crank}"
    reached = guidance.reached_at
    during = (reached.min(), reached.max()) if len(reached) else output.chain.ends
    speed = extent(lambda x: np.abs(output(x, 1)) * scale, *during)
    between = ", from first to last" * bool(len(reached))
    yield "Speed", f"{rough(speed.low, '')} to {rough(speed.high, unit)}{between}"
    if isinstance(guidance, AlongCurve):
        return
    numbers = range(len(reached)) if len(reached) <= MOST_LISTED else [int(guidance.misses.argmax())]
    for n in numbers:
        words = f"{_place(guidance.points[n])} at {_degrees(reached[n])} of crank"
        words += f", off by {figure(round(guidance.misses[n], 4), ' mm')}"
        if isinstance(guidance, ThroughPoses):
            words += f" and {figure(round(abs(guidance.angle_misses[n]), 4), '°')}"
        elif guidance.is_timed:
            velocity = complex(output(np.array(reached[n]), 1)) * scale
            words += f"; going {_way(velocity)}, {rough(abs(velocity), unit)}"
        what = "pose" if isinstance(guidance, ThroughPoses) else "point"
        yield f"  {what} {n + 1}", words + ", the worst" * (len(numbers) == 1)


def _way_round(guidance: Guidance) -> str:
    if isinstance(guidance, AlongCurve):
        order = (
            "the way that the curve was drawn" if guidance.runs_as_drawn else "against the way it was drawn"
        )
    else:
        is_forwards = guidance.reached_at[0] <= guidance.reached_at[-1]
        order = "from the first to the last" if is_forwards else "from the last to the first"
    output = guidance.output
    angles = np.linspace(*output.chain.ends, 361)
    path = output(angles)
    if isinstance(guidance, AlongCurve) and not guidance.is_closed:
        start, end = output(np.array(guidance.during))
        return f"{order}, from {_place(start)} to {_place(end)}"
    if output.chain.range:
        return f"{order}, within the crank's range"
    if isinstance(guidance, ThroughPoses):
        return f"{order}, and on round to the start"
    top = f"going {_way(complex(output(angles[path.imag.argmax()], 1).real))} at the top"
    areas = cross(path[:-1] - path.mean(), np.diff(path))
    # The loops of a figure of eight turn opposite ways.
    if abs(areas.sum()) < 0.6 * np.abs(areas).sum():
        return f"{order}, {top}"
    return f"{order}: {'counter-' * bool(areas.sum() > 0)}clockwise, {top}"


def _way(velocity: complex) -> str:
    return WAYS[round(float(np.angle(velocity, deg=True)) / 45) % 8]


def _degrees(angle: float) -> str:
    return figure(round(angle, 2), "°")


def _place(at: complex) -> str:
    return f"({round(at.real, 2) + 0.0:g}, {round(at.imag, 2) + 0.0:g})"
