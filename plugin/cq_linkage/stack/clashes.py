"""Which bodies come near each other in plan, and so must lie on different levels."""

import itertools
import math
from typing import NamedTuple

import numpy as np
import shapely

from linksynth.errors import InfeasibleError

from ..constructions.joint import Joint, Purpose
from ..parts.profile import Profile, xy
from ..shop.stock import CLEAR
from .bracket import levels_in_front
from .layout import Layout

# The least material between two cuts of one plate, in mm.
LEAST_WEB = 1.0
# In front of a motor's plate, for the tip of its shaft or the nuts of its hub.
MOTOR_ROOM = 6.0


class CrowdedError(InfeasibleError):
    """Two holes or joints of one plate come too near each other."""

    def __init__(self, pair: str, plate: str, need: str, apart: float, outcome: str) -> None:
        super().__init__(pair, plate, need, apart, outcome)
        self.cause = f"{pair} come within {apart:.4g} mm on {plate}, and {outcome}."
        self.line = f"Move {pair} at least {need} mm apart on {plate}: at {apart:.4g} mm {outcome}."

    def __str__(self) -> str:
        return self.line


class Body(NamedTuple):
    """A plate, or a cylinder that fills the levels between its plates and some beyond."""

    title: str
    plates: tuple[str, ...]
    joint: Joint | None = None
    thrust: bool = False  # the discs on both sides of a shaft's bore, rather than the joint itself
    is_actuator: bool = False  # the room between its eyes, which is deeper than they are

    @property
    def radius(self) -> float:
        assert self.joint
        return self.joint.thrust_radius if self.thrust else self.joint.radius

    def plan(self, layout: Layout) -> "_PlanView":
        assert self.joint
        if footprint := self.joint.footprint(self.thrust):
            return _PlanView(footprint, layout.plates[self.plates[0]].link, 0.0)
        return _PlanView(self.joint.centre, self.joint.link, self.radius)


class _PlanView(NamedTuple):
    """A body from the front: all that is within `radius` of a point or an outline on a link."""

    shape: Profile | complex
    link: str
    radius: float

    def nears(self, other: "_PlanView", layout: Layout) -> bool:
        need = self.radius + other.radius + CLEAR
        if not isinstance(self.shape, Profile):
            return layout.sweep.passes(self.shape, self.link, other.shape, other.link, need)
        if not isinstance(other.shape, Profile):
            return other.nears(self, layout)
        return layout.sweep.meets(self.shape, self.link, other.shape, other.link, need)


class Clash(NamedTuple):
    first: int
    second: int
    gap: int  # 1 for neighbouring levels


def bodies_of(layout: Layout) -> list[Body]:
    bodies = [Body(name, (name,)) for name in layout.plates]
    for joint in layout.joints:
        bodies.append(Body(joint.title, joint.plates, joint))
        if joint.thrust_radius:
            bodies += [
                Body(f"the {joint.thrust_name} of {joint.title}", (r,), joint, True) for r in joint.riders
            ]
    if layout.eyes:
        bodies.append(Body("the actuator", tuple(layout.eyes), is_actuator=True))
    return bodies


def clashes_of(layout: Layout, bodies: list[Body]) -> list[Clash]:
    clashes = []
    for (i, first), (j, second) in itertools.combinations(enumerate(bodies), 2):
        if second.is_actuator:
            gap = int(_in_actuators_room(layout, first))
        elif first.title in layout.eyes and not first.joint and set(second.plates) & set(layout.eyes):
            gap = 0  # the barrel and the ram are made to clear each other, and each other's pin
        elif second.joint is None:
            gap = _plates(layout, first.title, second.title)
        elif first.joint is None:
            is_own = first.title in (*second.plates, *second.joint.hosts)
            gap = int(not is_own and _passes(layout, first.title, second))
            if layout.plates[first.title].role == "motor" and second.joint.purpose is Purpose.SHAFT:
                gap *= 1 + math.ceil(MOTOR_ROOM / layout.shop.thickness)
            if gap and first.title == layout.bracket and second.joint.purpose is Purpose.POST:
                gap = levels_in_front(layout, second.joint)
        else:
            gap = int(first.joint is not second.joint and _cylinders(layout, first, second))
            # Two ends that each stand into a gap may not share it.
            if layout.tiers.overhang > 0 and not (first.thrust or second.thrust):
                gap *= 2
        if gap:
            clashes.append(Clash(i, j, gap))
    return clashes


def over_joint(layout: Layout, body: Body, joint: Joint) -> bool:
    """Whether a body passes over a joint in plan."""
    own = Body(joint.title, joint.plates, joint)
    return (
        body.plan(layout).nears(own.plan(layout), layout) if body.joint else _passes(layout, body.title, own)
    )


def _in_actuators_room(layout: Layout, body: Body) -> bool:
    room = layout.actuator
    assert room
    if body.joint:
        shape, link, radius = body.plan(layout)
        core = shape.shadow if isinstance(shape, Profile) else shapely.Point(shape.real, shape.imag)
        return body.joint not in room.pins and room.nears(core, link, radius + CLEAR)
    plate = layout.plates[body.title]
    if plate.role in ("frame", "eye"):
        return plate.role == "frame"
    return room.nears(layout.profiles[plate.name].shadow, plate.link, CLEAR)


def _plates(layout: Layout, first: str, second: str) -> int:
    pair = {first, second}
    if shared := [joint for joint in layout.joints if pair <= set(joint.plates)]:
        return max(joint.rider_gap() if pair <= set(joint.riders) else 1 for joint in shared)
    a, b = layout.plates[first], layout.plates[second]
    if "frame" not in (a.role, b.role):
        shapes = layout.profiles
        if a.stage != b.stage or not layout.sweep.meets(shapes[first], a.link, shapes[second], b.link, CLEAR):
            return 0
    # No pin holds these two apart, so play could let their edges catch: keep a level between.
    return 2


def _passes(layout: Layout, name: str, body: Body) -> bool:
    assert body.joint
    plate = layout.plates[name]
    # A frame's outline is drawn last, round its mounting holes, so it may be anywhere.
    return plate.role == "frame" or body.plan(layout).nears(
        _PlanView(layout.profiles[name], plate.link, 0.0), layout
    )


def _cylinders(layout: Layout, first: Body, second: Body) -> bool:
    a, b = first.joint, second.joint
    assert a
    assert b
    need = first.radius + second.radius + CLEAR
    if not first.plan(layout).nears(second.plan(layout), layout):
        return False
    if shared := [plate for plate in first.plates if plate in second.plates]:
        apart = np.abs(layout.sweep.path(a.centre, a.link, b.link) - b.centre).min()
        pair, least = f"{a.title} and {b.title}", f"{math.ceil(need * 10) / 10:g}"
        raise CrowdedError(pair, shared[0], least, apart, "their hardware clashes")
    return True


def require_room(layout: Layout) -> None:
    """Refuse two joints of one plate whose hardware clashes. No order of levels, and no studs, can cure that."""
    for first, second in itertools.combinations(bodies_of(layout), 2):
        are_two_joints = first.joint and second.joint and first.joint is not second.joint
        if are_two_joints and not set(first.plates).isdisjoint(second.plates):
            _cylinders(layout, first, second)


def require_webs(layout: Layout) -> None:
    """Refuse a plate with two cuts that run into each other."""
    for plate, holes in layout.holes.items():
        for a, b in itertools.combinations([hole for hole in holes if hole.diameter], 2):
            tracks = (shapely.MultiPoint(xy(np.array([h.start, h.end]))).convex_hull for h in (a, b))
            apart, need = shapely.distance(*tracks), (a.diameter + b.diameter) / 2 + LEAST_WEB
            if apart < need:
                names = " and ".join(hole.name or "a screw hole" for hole in (a, b))
                least = f"{math.ceil(need * 10 - 1e-9) / 10:g}"
                raise CrowdedError(names, plate, least, apart, "the holes run together")
