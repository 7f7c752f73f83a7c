"""The sheet of a turned part: its side, with every diameter and length, and a section through each keyway."""

import cmath
import itertools
import math
from functools import partial

from linksynth.words import thousandths

from ...parts.machining import BoltCircle, Cylinder, Keyway, Turned
from ...shop.fits import is_thread, limits
from .dimensions import angle, beside, datum_at, flag, length
from .sheets import Sheet, fitted, laid_out
from .view import HEADING, Fill, Line, Text, View, circle, rectangle

# A parallel key's normal fit in a shaft.
KEY_FIT = "N9"
# A thread's root, as a share of its size: it is only for the picture.
ROOT = 0.82
# In mm: the run-out of what is fitted, and ± on the place of each face.
RUN_OUT, LENGTH = 0.02, 0.05
# ± on the angle between two keyways, in degrees.
KEY_TURN = 0.1


def turned_sheet(name: str, part: Turned) -> Sheet:
    extent = complex(sum(step.length for step in part.steps), max(step.diameter for step in part.steps))
    notes = [
        "Datum A is the axis of the diameter marked. Lengths run from datum B, the back end.",
        f"Fitted diameters and all faces run true to A within {RUN_OUT:g}.",
        "Fits are to ISO 286, and threads are ISO metric, 6H or 6g.",
        "Ra 0.8 on fitted diameters, and Ra 3.2 elsewhere. Break edges 0.2 × 45°. Inside corners R0.2 at most.",
    ]
    if any(keyway.turn for keyway in part.keyways):
        notes.append("Keyways are dimensioned to the centres of their round ends.")
        notes.append(
            f"The side view shows both towards the eye. They lie as in the end view, within ±{KEY_TURN:g}°."
        )
    elif part.keyways:
        notes.append(
            "Keyways are dimensioned to the centres of their round ends, and lie in one plane within 0.02."
        )
    return laid_out(name, notes, [fitted(partial(_view, part), extent, 0.5, 5)])[0]


def _view(part: Turned, scale: float) -> View:
    view = View(scale)
    ends = [0.0, *itertools.accumulate(step.length * scale for step in part.steps)]
    radii = [step.diameter * scale / 2 for step in part.steps]
    side = [complex(x, radius) for n, radius in enumerate(radii) for x in ends[n : n + 2]]
    if part.bore:
        _in_section(view, part, side)
    else:
        _whole(view, part, ends, radii)
    view.line("CENTRE", -3, ends[-1] + 3)
    _diameters(view, part, ends, radii)
    _lengths(view, part, ends, radii)
    datum_at(view, -0.85j * radii[0], -12 - 0.85j * radii[0], "B")
    _inner_sizes(view, part, ends[-1])
    low, high = view.corners
    view.table(low - 6j, _rows(part))
    for keyway in part.keyways:
        middle = (keyway.start + keyway.length / 2) * scale
        radius = next(radius for radius, end in zip(radii, ends[1:], strict=True) if end > middle)
        high += radius + 32
        _section(view, complex(high.real), radius, keyway)
        high += radius
    if part.bolts or part.flats:
        _from_the_back(view, part, complex(low.real - max(radii) - 25))
    return view


def _in_section(view: View, part: Turned, side: list[complex]) -> None:
    assert part.bore
    scale, end = view.scale, side[-1].real
    bore = 0.5j * part.bore.diameter * scale
    mouths = []
    for seat, at, way in zip(part.ends, (0, end), (1, -1), strict=True):
        if seat:
            rim, floor = 0.5j * seat.diameter * scale, at + way * seat.length * scale
            mouths.append([at + rim, floor + rim, floor + bore])
        elif part.countersink and at:
            rim = 0.5j * part.countersink * scale
            mouths.append([at + rim, at - (rim - bore).imag + bore])
        else:
            mouths.append([at + bore])
    half = [*side, *mouths[1], *mouths[0][::-1]]
    for points in (half, [at.conjugate() for at in half]):
        view.add(Fill(points, "HATCH", 1), Line(points, "OUTLINE", True))
    for corner in (at for mouth in mouths for at in mouth[:2]):
        view.line("OUTLINE", corner, corner.conjugate())


def _whole(view: View, part: Turned, ends: list[float], radii: list[float]) -> None:
    """With its keyways towards the eye, and its tapped ends hidden."""
    scale = view.scale
    for step, low, high, radius in zip(part.steps, ends, ends[1:], radii, strict=False):
        view.line("OUTLINE", *rectangle(low - 1j * radius, high + 1j * radius), closed=True)
        if is_thread(step.diameter, step.fit):
            for root in (1j * ROOT * radius, -1j * ROOT * radius):
                view.line("THIN", low + root, high + root)
    for tap, at, way in zip(part.ends, (0, ends[-1]), (1, -1), strict=True):
        if tap:
            rim, floor = 0.5j * tap.diameter * scale, at + way * tap.length * scale
            view.line("TARGET", at + rim, floor + rim, floor - rim, at - rim)
    for keyway in part.keyways:
        start, end, half = (
            keyway.start * scale,
            (keyway.start + keyway.length) * scale,
            keyway.width * scale / 2,
        )
        # It is open where it meets an end.
        bulges = (0.0, float(end < ends[-1] - 1e-6), 0.0, float(start > 1e-6))
        view.add(Line(rectangle(start - 1j * half, end + 1j * half), "OUTLINE", True, bulges))


def _diameters(view: View, part: Turned, ends: list[float], radii: list[float]) -> None:
    """On leaders that fall like stairs, so that none crosses another's words."""
    steps, top = part.steps, max(radii) + 1
    axis = max(range(len(steps)), key=lambda n: (bool(_limits(steps[n])), steps[n].length))
    if _is_on_bore(part):
        axis = -1
    for n, step in enumerate(steps):
        foot = complex((ends[n] + ends[n + 1]) / 2, radii[n])
        flag(view, foot, top + 6 * (len(steps) - n) + 9 * (n < axis), _size(step), "A" if n == axis else "")


def _lengths(view: View, part: Turned, ends: list[float], radii: list[float]) -> None:
    """Each from the back end, so that no tolerances add up."""
    places = {round(at, 6): (max(radii[n : n + 2]), f" ±{LENGTH:g}") for n, at in enumerate(ends[1:])}
    for keyway in part.keyways:
        for at in (keyway.start, keyway.start + keyway.length):
            places.setdefault(round(at * view.scale, 6), (keyway.width * view.scale / 2, ""))
    places.pop(0.0, None)
    # The longest first, so that a short one's words keep off their extension lines.
    for row, (at, (radius, suffix)) in reversed(list(enumerate(sorted(places.items())))):
        below = max(radii) - max(radius, radii[0]) + 7 * row + 2
        length(view, at - 1j * radius, -1j * radii[0], along=1, left=below, suffix=suffix, in_row=True)


def _inner_sizes(view: View, part: Turned, end: float) -> None:
    """Beside the end that each is cut from."""
    back, front = ([] if not hole else [(hole.diameter, _end_size(hole))] for hole in part.ends)
    if part.countersink:
        front.append((part.countersink, f"Ø{thousandths(part.countersink)} × 90°"))
    if part.bore:
        front.append((part.bore.diameter, f"{_size(part.bore)} through" + ", datum A" * _is_on_bore(part)))
    for holes, x, way in ((back, 0.0, -1), (front, end, 1)):
        for (size, words), side in zip(holes, (1j, -1j), strict=False):
            # A bore's own rim may lie within a seat.
            is_deep = side == -1j
            depth = part.ends[1].length if part.ends[1] else (part.countersink - size) / 2
            rim = side * size * view.scale / 2
            beside(view, x - is_deep * depth * view.scale + rim, x + way * 8 + rim / 2, words)


def _from_the_back(view: View, part: Turned, centre: complex) -> None:
    scale, first = view.scale, part.steps[0].diameter * view.scale / 2
    widest = max(step.diameter for step in part.steps) * scale / 2
    if part.flats:
        half = part.flats * scale / 2
        corner = complex(half, math.sqrt(first**2 - half**2))
        bulge = math.tan(math.asin(half / first) / 2)
        points = rectangle(centre - corner, centre + corner)
        view.add(Line(points, "OUTLINE", True, (bulge, 0, bulge, 0)))
        length(view, points[3], points[2], left=first - corner.imag, suffix=" across flats")
    else:
        sizes = (2 * first / scale, 2 * widest / scale, *(h.diameter for h in (part.bore, part.ends[0]) if h))
        view.add(*(circle(centre, size * scale / 2, "OUTLINE") for size in sizes))
    for way in (widest + 2, 1j * (widest + 2)):
        view.line("CENTRE", centre - way, centre + way)
    if part.bolts:
        count, size, reach = part.bolts.holes, part.bolts.diameter * scale / 2, part.bolts.circle * scale / 2
        places = [centre + cmath.rect(reach, math.tau * n / count) for n in range(count)]
        view.add(circle(centre, reach, "CENTRE"), *(circle(at, size, "OUTLINE") for at in places))
        top = max(places, key=lambda at: at.imag)
        flag(view, top + 1j * size, widest + 8, _bolts(part.bolts))


def _section(view: View, centre: complex, radius: float, keyway: Keyway) -> None:
    half, floor = keyway.width * view.scale / 2, radius - keyway.depth * view.scale
    lip = math.sqrt(radius**2 - half**2)
    corners = [half + 1j * lip, half + 1j * floor, -half + 1j * floor, -half + 1j * lip, -1j * radius]
    points = [centre + at for at in corners]
    bulge = math.tan((math.pi - math.asin(half / radius)) / 4)
    outline = Line(points, "OUTLINE", True, (0, 0, 0, bulge, bulge))
    view.add(Fill(outline.dots().tolist(), "HATCH", 1), outline)
    view.line("CENTRE", centre - 1j * (radius + 2), centre + 1j * (radius + 2))
    length(view, points[3], points[0], left=radius - lip + 0.01, suffix=f" {KEY_FIT}")
    length(view, points[4], points[2], along=1j, left=radius + 6, suffix=" 0/−0.2")
    words = f"Keyway at {thousandths(keyway.start)}"
    view.add(Text.centred(centre - 1j * (radius + 6), words, HEADING))
    if keyway.turn:
        _between_keyways(view, centre - 1j * (2 * radius + 45), radius, keyway)


def _between_keyways(view: View, centre: complex, radius: float, keyway: Keyway) -> None:
    """The shaft's end, with this keyway at the top."""
    view.add(circle(centre, radius, "OUTLINE"))
    half, floor = keyway.width * view.scale / 2, radius - keyway.depth * view.scale
    lip = math.sqrt(radius**2 - half**2)
    own, front = 1j, cmath.rect(1, math.radians(90 - keyway.turn))
    for way, layer in ((own, "TARGET"), (front, "OUTLINE")):
        seat = (complex(lip, half), complex(floor, half), complex(floor, -half), complex(lip, -half))
        view.line(layer, *(centre + way * at for at in seat))
        view.line("CENTRE", centre, centre + way * (radius + 2))
    angle(view, centre, centre + own * (radius + 2), centre + front * (radius + 2))
    below = complex(centre.real, view.corners[0].imag - 6)
    view.add(Text.centred(below, "From the front end: rear keyway dashed", HEADING))


def _size(step: Cylinder) -> str:
    return (
        step.fit
        if is_thread(step.diameter, step.fit)
        else f"Ø{thousandths(step.diameter)} {step.fit}".rstrip()
    )


def _is_on_bore(part: Turned) -> bool:
    """Whether its bore is all that is fitted, and so is its datum."""
    return bool(part.bore and _limits(part.bore)) and not any(map(_limits, part.steps))


def _limits(step: Cylinder) -> str:
    return limits(step.diameter, step.fit)


def _end_size(hole: Cylinder) -> str:
    seated = f" ±{LENGTH:g}" if _limits(hole) else ""
    return f"{_size(hole)}, {thousandths(hole.length)}{seated} deep"


def _bolts(bolts: BoltCircle) -> str:
    return f"{bolts.holes}× Ø{thousandths(bolts.diameter)} on Ø{thousandths(bolts.circle)}"


def _rows(part: Turned) -> list[tuple[str, str, str, str]]:
    rows = [("From B", "Size", "Limits", "For")]
    ends = [0.0, *itertools.accumulate(step.length for step in part.steps)]
    for step, low, high in zip(part.steps, ends, ends[1:], strict=False):
        rows.append((_span(low, high), _size(step), _limits(step), step.note))
    if bore := part.bore:
        rows.append(("through", _size(bore), _limits(bore), bore.note or "bore"))
    for hole, end in zip(part.ends, ("back end", "front end"), strict=True):
        if hole:
            rows.append((end, _end_size(hole), _limits(hole), hole.note))
    if part.bolts:
        rows.append(("flange", _bolts(part.bolts), "", "equally spaced, through, each within ±0.1"))
    for start, run, wide, deep, turn in part.keyways:
        size = f"{thousandths(wide)} {KEY_FIT} wide, {thousandths(deep)} deep"
        what = f"key, {thousandths(360 - turn)}° clockwise of the front one" if turn else "parallel key"
        rows.append((_span(start, start + run), size, limits(wide, KEY_FIT), what))
    return rows


def _span(low: float, high: float) -> str:
    return f"{thousandths(low)} to {thousandths(high)}"
