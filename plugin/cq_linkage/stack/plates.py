"""Decide which plates a linkage needs, and which of them hosts each pin."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linksynth import checks
from linksynth.analysis.output import Output
from linksynth.designs.edits import Edit
from linksynth.errors import InputError
from linksynth.kinematics.chain import FRAME, Chain, outer_joints
from linksynth.kinematics.drives import Actuator
from linksynth.kinematics.parallelogram import parallelograms
from linksynth.kinematics.redundant import braces

from ..constructions.construction import Construction
from ..constructions.joint import Bore, Joint, Place, Purpose
from ..shop.stock import PinSize
from .bracket import with_bracket
from .drives import arm_tip, knob, motor_holes, motor_posts
from .layout import Blank, Hole, Layout, load_hole, spare_hole
from .motors import motor_named
from .sweep import Sweep


class Runner(NamedTuple):
    """A sliding joint between two real plates, which needs studs."""

    guide: str
    carrier: str
    slide: str
    on_line: bool = False  # whether the studs must stand on the guide's own line


def layouts(
    sweep: Sweep, output: str, construction: Construction, edits: tuple[Edit, ...], in_bays: bool = False
) -> Iterator[tuple[Layout, list[Runner]]]:
    """The ways to build a linkage, the likeliest first, each still without its studs."""
    chain = sweep.chain
    turning = [link for link in chain.links if _turns_on_frame(chain, link)]
    # A second link that turns fully mostly sweeps the first one's pivot, so needs its own frame.
    ways = [turning, []] if turning else [[]]
    # But parallel cranks can all be overhung, on one frame, with their rod in front of every pivot.
    parallel = {link for group in parallelograms(chain) for link in group.links}
    parallel |= {brace.links[0] for brace in braces(chain)}
    if output not in turning and parallel.issuperset(turning):
        ways.reverse()
    for through in ways:
        plan = _Plan(sweep, construction, blocks(sweep, output))
        if in_bays:
            plan.require_shaft()
        if plan.assign_plates(through):
            runners = plan.runners()
            sliding = [plate for runner in runners for plate in (runner.carrier, runner.slide)]
            waiting = frozenset(plan.frames + sliding)
            yield with_bracket(replace(plan.layout(), edits=edits, unfinished=waiting)), runners


def _turns_on_frame(chain: Chain, link: str) -> bool:
    """Whether a link other than the crank turns right round a fixed pivot."""
    if link in (FRAME, chain.crank) or not chain.drive.periodic:
        return False
    pivoted = any(name in chain.links[FRAME] and not chain.is_guide(name) for name in chain.links[link])
    return pivoted and bool(Output(chain, link).turns)


def blocks(sweep: Sweep, output: str) -> dict[str, str]:
    """The links that are only a pin in a slot, and so are not cut. Each comes with its guide."""
    chain = sweep.chain
    guides, pins, eyes = {}, {}, _eyes(chain)
    for link, features in chain.links.items():
        own_guides = [name for name in features if chain.is_guide(name)]
        if len(features) == 2 and len(own_guides) == 1 and link not in (FRAME, chain.crank, output, *eyes):
            guides[link] = own_guides[0]
            pins[link] = next(name for name in features if not chain.is_guide(name))

    def claim(link: str) -> tuple[bool, bool, float]:
        """To be cut: a lever on a fixed pivot has the best, and then the link that carries the output."""
        pin = pins[link]
        # A platform stays level. It is pinned at the end that moves least, and rests on a roller.
        is_level = np.ptp(np.angle(sweep.poses[link].axis / sweep.poses[link].axis[0])) < 1e-6
        travel = np.abs(np.diff(sweep.path(chain.links[link][pin], link, FRAME))).sum()
        return pin in chain.links[FRAME], pin == output, -round(travel, 6) if is_level else 0

    found = {}
    for guide in dict.fromkeys(guides.values()):
        # Of two such links that slide on each other, one must be cut.
        rivals = [link for link in guides if guides[link] == guide]
        found[min(rivals, key=claim) if len(rivals) > 1 else rivals[0]] = guide
    for pin in dict.fromkeys(pins.values()):
        # Something must hold each pin. If only blocks meet there, cut one: if it can be, one that runs on the frame.
        holders = [link for link in chain.holders[pin] if link not in eyes]
        if all(link in found for link in holders):
            del found[max(holders, key=lambda link: found[link] in chain.links[FRAME])]
    return found


def _eyes(chain: Chain) -> tuple[str, ...]:
    """The links that are the user's actuator."""
    return (chain.drive.barrel, chain.drive.ram) if isinstance(chain.drive, Actuator) else ()


class _Plan:
    def __init__(self, sweep: Sweep, construction: Construction, blocks: dict[str, str]) -> None:
        self.sweep, self.chain, self.blocks = sweep, sweep.chain, blocks
        self.construction, self.shop = construction, construction.shop
        self.plates: dict[str, Blank] = {}
        self.frames = [self._add(Blank(FRAME, FRAME, 0, "frame"))]
        self.eyes = _eyes(self.chain)
        self.stages = dict.fromkeys((self.chain.crank, *self.eyes), 0)
        # The plate that has each hole or guide of a link, where that is not the link's own.
        self.elsewhere: dict[tuple[str, str], str] = {}
        for link in self.eyes or self.chain.drive.links:
            self._add(Blank(link, link, role="eye" if self.eyes else "link"))
        self.motor_plate: str | None = None
        # Each shaft's keyed plates, from the back, and then its frame.
        self.shafts: dict[str, tuple[str, ...]] = {}
        if self.shop.drive == "shaft":
            self.shafts[self.chain.pivot] = (self.chain.crank, FRAME)
        elif self.shop.drive != "none":
            self._add_drive(self.chain.crank)

    def _add_drive(self, crank: str) -> None:
        by_hand = self.shop.drive == "handle"
        handle = self._add(Blank("handle" if by_hand else "driver", crank, -1, "handle"))
        self.motor_plate = None if by_hand else self._add(Blank("motor-plate", crank, -2, "motor"))
        self.shafts[self.chain.pivot] = (handle, crank, FRAME)
        if motor_named(self.shop.drive):
            self._add(Blank("motor-bracket", FRAME, -3, "bracket"))

    def require_shaft(self) -> None:
        """With no drive, a crankshaft ends behind its first frame as it does in front: in a cap."""
        if self.chain.pivot not in self.shafts:
            cap = self._add(Blank("rear-cap", self.chain.crank, -1, "cap"))
            self.shafts[self.chain.pivot] = (cap, self.chain.crank, FRAME)

    def _add(self, plate: Blank) -> str:
        name = plate.name
        while name in self.plates or (name in self.chain.links and name != plate.link):
            name = f"kit-{name}"
        self.plates[name] = plate._replace(name=name)
        return name

    def assign_plates(self, through: list[str]) -> bool:
        """Put each link on its stage. False if a group would have to reach through a frame."""
        chain = self.chain
        for group in chain.groups:
            outer = outer_joints(chain, group)
            holders = ((chain.holders[name][0], name) for name in outer)
            stages = {self._stage(link, name) for link, name in holders if link != FRAME}
            if len(stages) > 1:
                return False
            stage = max(stages, default=0)
            for link in group.links:
                self.stages[link] = stage
                if link in self.blocks or link in self.eyes:
                    continue
                self._add(Blank(link, link, stage))
                pivots = [name for name in outer if chain.holders[name] == (FRAME, link)]
                if link in through and pivots and len(self.frames) == stage + 1:
                    self._pass_through(link, pivots[0], group.joints)
        return True

    def _pass_through(self, link: str, pivot: str, joints: tuple[str, ...]) -> None:
        stage = len(self.frames)
        self.frames.append(self._add(Blank(f"{FRAME}-{stage + 1}", FRAME, stage, "frame")))
        beyond = [name for name in self.chain.links[link] if name not in joints]
        plate = Blank(f"{link}-top", link, stage) if beyond else Blank("output-arm", link, stage, "arm")
        upper = self._add(plate)
        self.elsewhere |= {(link, name): upper for name in beyond}
        self.shafts[pivot] = (link, upper, self.frames[-1])

    def _stage(self, link: str, name: str) -> int:
        return self.stages[link] + ((link, name) in self.elsewhere)

    def _plate(self, link: str, name: str) -> str:
        if link != FRAME:
            return self.elsewhere.get((link, name), link)
        if name in self.shafts:
            return self.shafts[name][-1]
        stages = [self._stage(moving, name) for moving in self.chain.holders[name][1:]]
        return self.frames[max(stages, default=0)]

    def runners(self) -> list[Runner]:
        return [
            Runner(name, self._plate(holders[0], name), self._plate(holders[1], name))
            for name, holders in self.chain.holders.items()
            if self.chain.is_guide(name) and name not in self.blocks.values() and holders[0] not in self.eyes
        ]

    def _seats(self) -> dict[str, dict[str, complex | None]]:
        """The plates at each hole, with its place on each; None on one where it is a slot."""
        chain = self.chain
        seats: dict[str, dict[str, complex | None]] = {}

        def shafts_first_and_lone_holes_last(name: str) -> tuple[bool, bool]:
            return name not in self.shafts, len(chain.holders[name]) == 1

        for name in sorted(chain.holes, key=shafts_first_and_lone_holes_last):
            own: dict[str, complex | None] = {}
            for link in chain.holders[name]:
                if guide := self.blocks.get(link):
                    (mate,) = set(chain.holders[guide]) - {link}
                    own[self._plate(mate, guide)] = None
                else:
                    own[self._plate(link, name)] = chain.links[link][name]
            # Two holes in one place are one pin, as when a Ball point falls on B.
            twins = [other for other, theirs in seats.items() if _coincide(own, theirs)]
            if twins:
                seats[twins[0]] |= own
            else:
                seats[name] = own
        return seats

    def layout(self) -> Layout:
        construction, every = self.construction, self._seats()
        for name in (*self.shop.pins, *self.shop.bearings):
            checks.choice("each joint in the shop's pins and bearings", name, every)
        joints: list[Joint] = []
        spare: list[Hole] = []
        for name, seats in every.items():
            turns_on_pin = name not in self.shafts and None not in seats.values() and len(seats) > 1
            size = construction.size_at(name, turns_on_pin)
            bore = construction.spare_bore(size, self.shop.link_width)
            if name in self.shafts:
                shaft = construction.joint(self._shaft(name, list(seats), size))
                places, holes = self._fittings_of(shaft, bore)
                joints += [shaft, *map(construction.joint, places)]
                spare += holes
                continue
            # The plate that is placed first is the host, unless the pin runs in a slot of it.
            hosts = ((plate, at) for plate, at in seats.items() if at is not None and plate not in self.eyes)
            host, centre = next(hosts)
            eyes = tuple(plate for plate in seats if plate in self.eyes)
            if eyes and name in self.shop.bearings:
                raise InputError(f"Take the bearing off {name}: the eye of your actuator runs on that pin.")
            if riders := tuple(plate for plate in seats if plate != host):
                place = Place(Purpose.PIN, name, self.plates[host].link, centre, (host,), riders, size)
                slotted = tuple(plate for plate in riders if seats[plate] is None)
                joints.append(replace(construction.joint(place), slotted=slotted, eyes=eyes))
            else:
                spare.append(spare_hole(host, name, centre, bore))
        return Layout(self.sweep, construction, self.plates, tuple(joints), tuple(spare))

    def _shaft(self, name: str, seated: list[str], size: PinSize) -> Place:
        *hosts, frame = self.shafts[name]
        link = self.plates[hosts[0]].link
        others = [plate for plate in seated if plate not in self.shafts[name]]
        centre = self.chain.links[link][name]
        return Place(Purpose.SHAFT, name, link, centre, tuple(hosts), (frame, *others), size)

    def _fittings_of(self, shaft: Joint, load_bore: Bore) -> tuple[list[Place], list[Hole]]:
        """What turns a shaft, or what it turns."""
        lower, upper = self.plates[shaft.hosts[0]], self.plates[shaft.hosts[-1]]
        if lower.role == "handle" and self.motor_plate:
            return motor_posts(shaft, self.motor_plate), motor_holes(shaft, self.motor_plate, self.shop.drive)
        if lower.role == "handle":
            return [knob(shaft)], []
        if upper.role == "arm":
            return [], [load_hole(upper.name, arm_tip(shaft), load_bore)]
        return [], []


def _coincide(ours: dict[str, complex | None], theirs: dict[str, complex | None]) -> bool:
    pairs = ((at, theirs.get(plate)) for plate, at in ours.items())
    return any(a is not None and b is not None and abs(a - b) < 1e-6 for a, b in pairs)
