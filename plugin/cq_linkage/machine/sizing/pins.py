"""Each pin as a cantilever from its clamped plate, with the bearings or the cam follower on it.

Its nut clamps the spacers and inner rings into a column, which bends as one bar until its faces start to part.
The column is taken to be as narrow throughout as its narrowest spacer.
"""

import math
from collections.abc import Iterator

import numpy as np

from linksynth.kinematics.jet import Floats, Points

from ...constructions.joint import Purpose
from ...constructions.machined.pins import MachinedPin, stand_off
from ...shop.materials import material
from ..strength import SAFETY, in_slot
from .beams import RoundBar, bending_work, moments_along
from .bearing import Running, rolling_work
from .check import THICKNESS, TURNED_STRENGTH, Check, Size
from .load_path import LoadPath
from .plates import hub_of
from .rolling import ROLLERS

# A tight nut's pull, as a share of what would yield the pin's shank: half of its thread's yield. Assumed.
CLAMPING = 0.36
OPENING_SAFETY = 1.5


def pin_checks(path: LoadPath, joint: MachinedPin, rpm: float, weakest: MachinedPin) -> Iterator[Check]:
    """`weakest` is the same pin in the bay where it is thinnest."""
    shop, sizes = joint.shop, (Size("pin", joint.name),)
    moment = np.max([np.abs(moments).max(axis=0) for _, moments in _cantilevers(path, joint)], axis=0)
    moment = moment + sum(_tilt(path, rider) for rider in joint.riders if rider not in joint.slotted)
    # A crank pin that drives further bays is sheared between its crank and its web, and bends at both.
    sheared = sum((np.abs(push.force) for push, _ in path.passed_on(joint.hosts[0]) if joint.hosts[1:]), 0.0)
    half = abs(path.height(joint.hosts[-1]) - path.height(joint.hosts[0])) / 2
    moment = moment + sheared * max(half - shop.thickness / 2, 0)
    yield Check(
        joint.title, "bending moment", float(moment.max()) / 1000, _most_moment(weakest), "N·m", sizes
    )
    # The pin levers against the two faces of its plate.
    loads = _loads(path, joint)
    force, lever = (np.abs(sum(each * z**n for z, each in loads)) for n in (0, 1))
    force, lever = force + sheared, lever + sheared * half
    pressure = float((force + 6 * lever / shop.thickness).max()) / (weakest.least_seat * shop.thickness)
    limit = material(shop.material).strength / SAFETY
    yield Check(joint.title, f"pressure in {joint.hosts[0]}", pressure, limit, "MPa", (*sizes, THICKNESS))
    for rider in joint.riders:
        if rider not in joint.eyes:
            checks = _follower_checks if rider in joint.slotted else _bearing_checks
            yield from checks(path, joint, rider, rpm)


def pin_work(path: LoadPath, unit: LoadPath, joint: MachinedPin) -> Floats:
    total = path.zero.real
    for (heights, ours), (_, theirs) in zip(
        _cantilevers(path, joint), _cantilevers(unit, joint), strict=True
    ):
        for n, length in enumerate(np.diff(heights)):
            total = total + bending_work(length, ours[n : n + 2], theirs[n : n + 2]) / _column(joint).rigidity
    return total


def bearings_work(path: LoadPath, unit: LoadPath, joint: MachinedPin) -> Floats:
    total = path.zero.real
    for rider in joint.riders:
        if rider not in joint.eyes:
            part, count = joint.rolling(rider)
            total = total + rolling_work(part, path.pressed[joint, rider] / count, unit.pressed[joint, rider])
    return total


def _column(joint: MachinedPin) -> RoundBar:
    spacers = (joint.rolling(rider)[0].abutment for rider in joint.riders)
    return RoundBar(min(2 * joint.size.screw, *spacers), material("steel").modulus)


def _most_moment(joint: MachinedPin) -> float:
    """In N·m: what keeps the column's faces closed, with a margin. They open when its load leaves the kern."""
    bore, outside = joint.size.screw, _column(joint).diameter
    clamping = CLAMPING * TURNED_STRENGTH * math.pi * joint.thread.screw**2 / 4
    kern = (outside**2 + bore**2) / (8 * outside)
    return clamping * kern / OPENING_SAFETY / 1000


def _loads(path: LoadPath, joint: MachinedPin) -> list[tuple[float, Points]]:
    """Each rider's height above the middle of the clamped plate, and its force on the pin."""
    middle = path.height(joint.hosts[0])
    return [(path.height(rider) - middle, -path.pressed[joint, rider]) for rider in joint.riders]


def _cantilevers(path: LoadPath, joint: MachinedPin) -> Iterator[tuple[list[float], Points]]:
    """For each side of the clamped plate that has riders, heights from its face and the moments there."""
    for side in (1, -1):
        face = joint.shop.thickness / 2
        if loads := [(z * side - face, force) for z, force in _loads(path, joint) if z * side > 0]:
            heights = sorted([0.0, *(z for z, _ in loads)])
            yield heights, moments_along(loads, heights)


def _bearing_checks(path: LoadPath, joint: MachinedPin, rider: str, rpm: float) -> Iterator[Check]:
    """A rider's two bearings share its load, and take a tilt as a pair of forces."""
    (part, count), thickness = joint.rolling(rider), joint.shop.thickness
    apart = thickness + 2 * (stand_off(part, thickness) + part.flange[1]) - part.width
    loads = np.abs(path.pressed[joint, rider]) / count + _tilt(path, rider) / apart
    running = Running(part, loads, path.turned(joint, rider))
    yield from running.checks(f"bearing {part.name} at {joint.name} in {rider}", rpm, Size("pin", joint.name))


def _tilt(path: LoadPath, plate: str) -> Floats:
    """The moment with which a plate's overhung pins tilt each of its joints.

    Two joints take a moment about the line between them. Any other they take by thrust, which is slight.
    """
    plan = path.stack.plan
    if plan.plates[plate].role not in ("link", "arm") or hub_of(path, plate) is not None:
        return path.zero.real
    moment = sum((push.force * height for push, height in path.on(plate)), path.zero)
    pins = [pin for pin in plan.having(Purpose.PIN) if plate in pin.plates and not pin.slotted]
    if len(pins) < 2:
        return np.abs(moment)
    line = path.place(pins[1], plate) - path.place(pins[0], plate)
    return np.asarray(np.abs((moment * np.exp(-1j * np.angle(line))).imag) / len(pins))


def _follower_checks(path: LoadPath, joint: MachinedPin, rider: str, rpm: float) -> Iterator[Check]:
    (part, _), shop, size = joint.rolling(rider), joint.shop, Size("pin", joint.name)
    loads, place = np.abs(path.pressed[joint, rider]), path.place(joint, rider)
    # It rolls along the slot as the slot turns about it. The two add on one side of the slot or the other.
    steps = np.abs(np.diff(place)) / (part.diameter / 2) + np.abs(np.diff(path.turned(joint, rider)))
    running = Running(part, loads, np.concatenate([[0], np.cumsum(steps)]), ROLLERS)
    yield from running.checks(f"cam follower {part.name} at {joint.name}", rpm, size)
    # The stress goes as the load over the diameter and the width that touches.
    touching = min(part.width / shop.thickness, 1)
    track = in_slot(rider, joint.name, float(loads.max()), part.diameter * touching, shop)
    sizes = (size, THICKNESS) if shop.thickness < part.width else (size,)
    yield Check(
        f"the slot for {joint.name} in {rider}", "contact stress", track.stress, track.limit, "MPa", sizes
    )
