"""A kit in plan: which plates there are, and the pins and shafts that join them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
import shapely

from linksynth.designs.edits import Edit, fixing_of, outline_of
from linksynth.errors import InfeasibleError
from linksynth.kinematics.dyads import Pose

from ..constructions.construction import Construction
from ..constructions.joint import LEAST_RIM, Bore, Joint, Purpose, Tiers
from ..parts.hull import d_hole, hull, keyed, opening, rectangle
from ..parts.profile import Loop, Profile, xy
from ..parts.slim import Pad, Skeleton, skeleton
from ..shop.shop import Shop
from .actuator import ActuatorRoom, actuator_room
from .hooked import Hooked
from .jam import Drive
from .own_outline import redrawn
from .sweep import Sweep

# The hole by which the user pushes a slide that is the input.
PUSH = "push"


class CutHoleError(InfeasibleError):
    """A user's cut breaks into one of the kit's own holes."""


class Blank(NamedTuple):
    """A plate of a link, before it has holes or an outline. Stage n lies on frame n, and under frame n + 1."""

    name: str
    link: str
    stage: int = 0
    role: Literal["link", "frame", "handle", "motor", "bracket", "arm", "eye", "cap"] = "link"


class Bay(NamedTuple):
    """The plates by which one bay of a crankshaft is joined to the next."""

    crank: str
    web: str
    end_frame: str
    cap: str


class Hole(NamedTuple):
    """A hole, or a slot from `start` to `end`, with the radius of plate that it needs round it."""

    plate: str
    name: str
    start: complex
    end: complex
    diameter: float
    boss: float
    flat: float = 0.0  # across a D-shaped hole
    role: Literal["joint", "knob", "spare", "fixing", "load", "mount", "drive", "window"] = "joint"
    fit: str = ""  # as a Bore's
    keyway: tuple[float, float] | None = None
    key_axis: complex = 1  # the way in which the keyway points

    def placed(self, pose: Pose) -> "Hole":
        return self._replace(start=pose.world(self.start), end=pose.world(self.end))

    @property
    def is_slot(self) -> bool:
        return self.start != self.end and self.role != "window"

    @property
    def loop(self) -> Loop:
        if self.keyway:
            return keyed(0j, self.diameter, *self.keyway).placed(Pose(self.start, self.key_axis)).reversed()
        if self.role == "window":
            return rectangle(self.start, self.end, self.diameter).reversed()
        return (
            d_hole(self.start, self.diameter, self.flat)
            if self.flat
            else opening(self.start, self.end, self.diameter)
        )


class Slide(NamedTuple):
    """A plate that runs on two studs, or on one carriage."""

    plate: str
    guide: str
    studs: tuple[Joint, ...]
    drive: Drive
    spots: tuple[complex, complex]  # of the studs, in the guide's coordinates, as the drive is

    def jam(self, friction: float) -> float:
        """The share of its driving force that is lost."""
        return float(self.drive.jam(*self.spots, friction))


@dataclass(frozen=True, eq=False)
class Layout:
    sweep: Sweep
    construction: Construction
    plates: dict[str, Blank]
    joints: tuple[Joint, ...]
    spare_holes: tuple[Hole, ...] = ()  # for the user's own screws: the tracer, a load, the mounting
    slides: tuple[Slide, ...] = ()
    edits: tuple[Edit, ...] = ()
    # The plates whose outlines are still to grow, round studs or mounting holes. Their edits wait.
    unfinished: frozenset[str] = frozenset()
    # Whether mounting holes, posts and load holes move out of a user's cuts.
    holes_give_way: bool = False
    # Where they were. Each keeps its boss, since the user drew the cut against that outline.
    vacated: tuple[Hole, ...] = ()
    # The direction of a rectangular frame's sides, in its own coordinates.
    square_to: complex = 1
    springs: tuple[Hooked, ...] = ()  # the output's, and then its mirror image's
    bay: Bay | None = None
    # The height in the frame's coordinates that the frames stay above, for a walker's sake.
    floor: float | None = None

    @property
    def frames(self) -> list[str]:
        return [name for name, plate in self.plates.items() if plate.role == "frame"]

    @property
    def spring(self) -> Hooked | None:
        return self.springs[0] if self.springs else None

    def spring_named(self, name: str) -> Hooked:
        return next(spring for spring in self.springs if spring.name == name)

    def frame_over(self, plate: str) -> str | None:
        """The next in front of a plate."""
        return next(iter(self.frames[self.plates[plate].stage + 1 :]), None)

    @property
    def bracket(self) -> str | None:
        """The plate that holds the kit's own motor."""
        return next((name for name, plate in self.plates.items() if plate.role == "bracket"), None)

    @property
    def has_wall(self) -> bool:
        """Whether the user's machine stands in for the first frame."""
        return fixing_of(self.edits).wall

    @property
    def shop(self) -> Shop:
        return self.construction.shop

    @cached_property
    def tiers(self) -> Tiers:
        return self.construction.tiers(j.size for j in self.joints if j.purpose is not Purpose.ANCHOR)

    @cached_property
    def actuator(self) -> ActuatorRoom | None:
        return actuator_room(self.sweep, self.joints, self.shop.thickness)

    @property
    def eyes(self) -> list[str]:
        """The barrel and the ram of the user's actuator, which are stacked as plates but not made."""
        return [name for name, plate in self.plates.items() if plate.role == "eye"]

    @property
    def hung_in_bay(self) -> list[Joint]:
        """The pivots in a bay's end frame. Their front ends stand in the next bay."""
        return [pin for pin in self.having(Purpose.PIN) if self.bay and self.bay.end_frame in pin.hosts]

    def having(self, purpose: Purpose) -> list[Joint]:
        return [joint for joint in self.joints if joint.purpose is purpose]

    @cached_property
    def holes(self) -> dict[str, list[Hole]]:
        holes: dict[str, list[Hole]] = {name: [] for name in self.plates}
        for hole in (*(h for joint in self.joints for h in self.holes_of(joint)), *self.spare_holes):
            holes[hole.plate].append(hole)
        return holes

    @cached_property
    def profiles(self) -> dict[str, Profile]:
        """Each plate that has a hole. A slide has none until it is given its studs."""
        profiles = {}
        for name, holes in self.holes.items():
            if self.actuator and name in self.eyes:
                profiles[name] = self.actuator.halves[name].profile
            elif holes:
                plain = Profile(self._outline(name), tuple(hole.loop for hole in holes if hole.diameter))
                profiles[name] = self._edited(name, plain)
        return profiles

    def skeleton(self, name: str) -> Skeleton | None:
        """The bars of a slim plate. None for a plate that is the hull of its bosses."""
        if self.shop.outline != "slim" or self.plates[name].role != "link" or outline_of(self.edits, name):
            return None
        holes = self.holes[name] + [hole for hole in self.vacated if hole.plate == name]
        return skeleton(tuple(Pad(hole.start, hole.end, hole.boss) for hole in holes if hole.boss))

    def _outline(self, name: str) -> Loop:
        if slim := self.skeleton(name):
            return slim.outline
        # Every frame has the same outline, so that the posts stand as in one block.
        alike = self.frames if name in self.frames else [name]
        holes = [hole for plate in alike for hole in self.holes[plate]]
        holes += [hole for hole in self.vacated if hole.plate in alike]
        if outline_of(self.edits, alike[0]):
            # The user's frame may be far larger than those in front of it need to be.
            holes = [hole for hole in holes if hole.role != "mount"]
        return hull((end, hole.boss) for hole in holes for end in (hole.start, hole.end))

    def _edited(self, name: str, plain: Profile) -> Profile:
        edits = tuple(edit for edit in self.edits if edit.plate == name)
        if not edits or name in self.unfinished:
            return plain
        titled = ((hole.name or "a screw hole", hole.loop) for hole in self.holes[name] if hole.diameter)
        plain, edits = redrawn(plain, edits, titled)
        if not edits:
            return plain
        from ..parts.booleans import edited

        profile = edited(plain, edits)
        for hole in (hole for hole in self.holes[name] if hole.diameter):
            opened = shapely.Polygon(xy(hole.loop.points()))
            rim = opened.buffer(LEAST_RIM).difference(opened.buffer(0.05)).intersection(plain.face)
            if rim.difference(profile.face.buffer(0.03)).area > 1e-3:
                unnamed = "the motor's holes" if hole.role in ("drive", "window") else "the shaft screws"
                kind = "pivot" if hole.role == "joint" else "hole"
                raise CutHoleError(
                    f"Keep the cut {LEAST_RIM:g} mm from {hole.name or unnamed} in {name}: "
                    f"it breaks into that {kind}."
                )
        return profile

    def holes_of(self, joint: Joint) -> list[Hole]:
        holes = []
        role: Literal["joint", "knob"] = "knob" if joint.purpose is Purpose.KNOB else "joint"
        for plate in joint.hosts:
            for bore in joint.bores_in_host(plate, self._width(plate)):
                at, name = joint.centre + bore.at * joint.turn_in(plate), "" if bore.at else joint.name
                holes.append(
                    Hole(
                        plate,
                        name,
                        at,
                        at,
                        bore.diameter,
                        bore.boss,
                        role=role,
                        fit=bore.fit,
                        keyway=bore.keyway,
                        key_axis=joint.turn_in(plate),
                    )
                )
        if joint.anchor is None:
            holes += [self._running(joint, plate) for plate in joint.riders]
        for bore in joint.fixings():
            at = self.anchor(joint) + bore.at
            holes.append(Hole(joint.riders[0], "", at, at, bore.diameter, bore.boss, fit=bore.fit))
        return holes

    def anchor(self, joint: Joint) -> complex:
        """Where a joint's fixed parts stand on its first rider."""
        return self._running(joint, joint.riders[0]).start if joint.anchor is None else joint.anchor

    def _width(self, plate: str) -> float | None:
        return None if self.plates[plate].role in ("frame", "bracket", "eye") else self.shop.link_width

    def _running(self, joint: Joint, plate: str) -> Hole:
        """A slot is a hole that moves: trace the pin in the rider's own coordinates."""
        diameter, boss, _, fit, _ = joint.bore_in(plate, self._width(plate))
        path = self.sweep.path(joint.centre, joint.link, self.plates[plate].link)
        start = complex(path[np.abs(path - path[0]).argmax()])
        end = complex(path[np.abs(path - start).argmax()])
        travel = abs(end - start)
        if travel < 1e-6:
            at = complex(round(start.real, 9), round(start.imag, 9))
            return Hole(plate, joint.name, at, at, diameter, boss, fit=fit)
        overrun = (end - start) / travel
        # A long rail bends under the pin, so it widens with the slot.
        boss = max(boss, diameter / 2 + max(3.5, (travel + 2) / 8))
        return Hole(plate, joint.name, start - overrun, end + overrun, diameter, boss, fit=fit)


def spare_hole(plate: str, name: str, at: complex, bore: Bore) -> Hole:
    return Hole(plate, name, at, at, bore.diameter, bore.boss, role="spare")


def load_hole(plate: str, at: complex, bore: Bore, name: str = "load") -> Hole:
    """For the user's load, or to push a slide by. The kit chose its place, so it may move."""
    return spare_hole(plate, name, at, bore)._replace(role="load")
