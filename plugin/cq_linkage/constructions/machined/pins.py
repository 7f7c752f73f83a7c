"""Pins, posts and knobs.

A turned pin passes through a reamed hole in its host, and one nut clamps the host, the spacers and the
inner rings into a solid column. A rider has two flanged bearings, one pressed in from each face, so it is
trapped between their flanges and cannot tilt or creep. In a slot, a cam follower takes their place.
"""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import ClassVar

from ...parts.bought import Bought
from ...parts.machining import Cylinder, Turned
from ...parts.pieces import Item, Piece
from ...parts.roles import Role
from ...shop.rolling import Rolling, follower, pin_bearing
from ...shop.stock import PinSize
from ..joint import Bore, Fit, Preparation, Tiers
from .hardware import BALL_FRICTION, HEAD, STEEL, THINNEST, WALL, MachinedJoint, layers, ring, spacer, tally

# A follower's slot is this much wider than it, and is milled to H7, which may add as much again. In mm.
SLOT_FIT = 0.01
SLOT_TOLERANCE = 0.021
# A follower's resistance to rolling, as a share of its load. Assumed.
FOLLOWER_FRICTION = 0.005
# Of the ball in an actuator's eye, and its radial play in mm. Assumed.
EYE_FRICTION, EYE_PLAY = 0.1, 0.02
# The least spacer between a bearing and a nut or a head, in mm. It keeps them off the shield.
END_SPACER = 1.0
KNOB_LENGTH = 40.0


def stand_off(bearing: Rolling, thickness: float) -> float:
    """The ring under each flange, where a plate is too thin to hold two bearings."""
    lacking = bearing.width - bearing.flange[1] - thickness / 2
    return math.ceil(round(2 * lacking, 6)) / 2 if lacking > 0 else 0.0


class MachinedPin(MachinedJoint):
    """With no riders it is a post."""

    section_note: ClassVar[str] = (
        "A pin's nut clamps its spacers and inner rings. The flanges hold the plate."
    )

    @property
    def bearing(self) -> Rolling:
        return pin_bearing(self.size.name)

    @property
    def least_seat(self) -> float:
        """Its diameter in a host."""
        return self.size.screw

    @property
    def thread(self) -> PinSize:
        return self.size

    def rolling(self, plate: str) -> tuple[Rolling, int]:
        """What a rider runs on, and how many of them share its load."""
        return (follower(self.size.name), 1) if plate in self.slotted else (self.bearing, 2)

    @property
    def _seated(self) -> list[str]:
        return [plate for plate in self.riders if plate not in (*self.slotted, *self.eyes)]

    def clamped_bores(self, width: float | None) -> list[Bore]:
        return [Bore(self.size.screw, max(self._column / 2 + WALL, (width or 0) / 2), fit="H7")]

    def running_bore(self, width: float | None) -> Bore:
        seat = self.bearing.diameter
        return Bore(seat, max(seat / 2 + WALL, (width or 0) / 2), fit="N7")

    def bore_in(self, plate: str, width: float | None) -> Bore:
        if plate in self.eyes:
            return Bore(self.size.screw, 1.5 * self.size.screw)
        if plate in self.slotted:
            roller = follower(self.size.name).diameter
            return Bore(roller + SLOT_FIT, max(roller / 2 + 2 * WALL, (width or 0) / 2), fit="H7")
        return self.running_bore(width)

    @property
    def _column(self) -> float:
        """The diameter of its head, and of a spacer that touches no bearing."""
        return 2 * self.size.screw

    @property
    def radius(self) -> float:
        widths = [self._column, self.size.nut[0] / math.cos(math.pi / 6)]
        widths += [max(part.diameter, part.flange[0]) for part, _ in map(self.rolling, self.riders)]
        return max(widths) / 2

    @property
    def face_radii(self) -> tuple[float, ...]:
        return self.radius, self.size.screw / 2

    @property
    def fit(self) -> Fit:
        """That of its loosest rider."""
        if self.slotted:
            roller = follower(self.size.name)
            play = (roller.clearance + SLOT_FIT + SLOT_TOLERANCE) / 2
            return Fit(roller.diameter / 2, play, FOLLOWER_FRICTION)
        if self.eyes:
            return Fit(self.size.screw / 2, EYE_PLAY, EYE_FRICTION)
        return Fit(self.size.screw / 2, self.bearing.clearance / 2, BALL_FRICTION)

    def items(self, tiers: Tiers, levels: Mapping[str, int], nut_up: bool) -> list[Item]:
        items: list[Item] = []
        # Where each plate, or what it runs on, lies on the pin; and the widest spacer that may touch it.
        spans: list[tuple[float, float, float]] = []
        for plate in sorted(self.plates, key=levels.__getitem__):
            z = levels[plate] * tiers.pitch
            if plate in self.hosts:
                spans.append((z, z + tiers.thickness, self._column))
            elif plate in self.eyes:
                spans.append((z, z + tiers.thickness, self.bearing.abutment))
            else:
                own = self._follower(z) if plate in self.slotted else self._pair(z)
                ends = min(item.z for item in own), max(item.top for item in own)
                spans.append((*ends, self.rolling(plate)[0].abutment))
                items += own
        for (_, start, one), (end, _, other) in itertools.pairwise(spans):
            items.append(Item(self._between(one, other, end - start), start))
        (bottom, _, below), (_, top, above) = spans[0], spans[-1]
        if below < self._column:
            bottom -= END_SPACER
            items.append(Item(spacer(self.size.screw, below, END_SPACER), bottom))
        if above < self._column:
            items.append(Item(spacer(self.size.screw, above, END_SPACER), top))
            top += END_SPACER
        return items + self._clamp(bottom, top, nut_up)

    def _between(self, lower: float, upper: float, length: float) -> Bought:
        """A long spacer is stout, to stiffen the pin, and is necked down only where it meets a bearing."""
        bore, length = self.size.screw, round(length, 6)
        if length < 2 * self._column or min(lower, upper) >= self._column:
            return spacer(bore, min(lower, upper), length)
        back, front = (Cylinder(end, END_SPACER * (end < self._column)) for end in (lower, upper))
        body = Cylinder(self._column, round(length - back.length - front.length, 6))
        steps = tuple(step for step in (back, body, front) if step.length)
        whole = spacer(bore, self._column, length)
        assert whole.turned
        necks = " and ".join(f"{step.diameter:g} x {step.length:g}" for step in (back, front) if step.length)
        return replace(
            whole,
            name=f"necked-{whole.name}",
            description=f"{whole.description}, necked to {necks} where it meets a bearing",
            layers=layers(*((ring(step.diameter, bore), step.length) for step in steps)),
            turned=whole.turned._replace(steps=steps),
        )

    def _pair(self, z: float) -> list[Item]:
        bearing, thickness = self.bearing, self.shop.thickness
        (flange, lip), stand = bearing.flange, stand_off(bearing, thickness)
        shape = layers(
            (ring(flange, bearing.bore), lip), (ring(bearing.diameter, bearing.bore), bearing.width - lip)
        )
        what = f"Flanged ball bearing {bearing.name} ({bearing.sizes}), clearance MC3"
        part = Bought(
            f"bearing-{bearing.name}", what, Role.BEARING, bearing.width, flange, bearing.bore, layers=shape
        )
        low, high = z - stand - lip, z + thickness + stand + lip - bearing.width
        items = [Item(part, low), Item(part, high, flipped=True)]
        if (between := high - low - bearing.width) > THINNEST:
            items.append(Item(spacer(bearing.bore, bearing.abutment, between), low + bearing.width))
        if stand:
            collar = spacer(bearing.diameter, flange, stand)
            items += [Item(collar, z - stand), Item(collar, z + thickness)]
        return items

    def _follower(self, z: float) -> list[Item]:
        roller = follower(self.size.name)
        what = f"Cam follower {roller.name}, yoke type ({roller.sizes})"
        part = Bought(
            f"follower-{roller.name}", what, Role.BEARING, roller.width, roller.diameter, roller.bore
        )
        return [Item(part, z + (self.shop.thickness - roller.width) / 2)]

    def _clamp(self, bottom: float, top: float, nut_up: bool) -> list[Item]:
        """The thread starts inside the washer, so that every bore lies on the ground shank."""
        size, nut = self.size, self.size.nut_part()
        washer = spacer(size.screw, self._column, 2 * size.thread)
        shank = round(top - bottom, 6)
        thread = math.ceil(washer.height + nut.height + size.thread)
        steps = (
            Cylinder(self._column, HEAD, note="head"),
            Cylinder(size.screw, shank, fit="h6"),
            Cylinder(size.screw, thread, fit=size.name),
        )
        pin = Bought(
            f"pin-{size.screw:g}x{shank:g}",
            f"Steel pin, {size.screw:g} h6 for {shank:g}, then {size.name} for {thread}; "
            f"head {self._column:g} x {HEAD:g}",
            Role.PIN,
            HEAD + shank + thread,
            self._column,
            layers=layers((ring(self._column), HEAD), (ring(size.screw), shank + thread)),
            turned=Turned(STEEL, steps, flats=self.size.nut[0]),
        )
        if nut_up:
            return [Item(pin, bottom - HEAD), Item(washer, top), Item(nut, top + washer.height)]
        under = bottom - washer.height
        return [
            Item(pin, bottom - thread, flipped=True),
            Item(washer, under),
            Item(nut, under - nut.height, flipped=True),
        ]

    def preparations(self, levels: Mapping[str, int], pieces: Sequence[Piece]) -> list[Preparation]:
        text = (
            "Press one bearing in from each face until its flange is home, pushing on the outer ring only. Any "
            "spacer between the two goes in first. Face it to suit the plate as measured: if it is short, the "
            "nut will load the balls."
        )
        return [
            Preparation("Press the bearings in", text, self._pressing(plate, pieces), plate.name)
            for plate in pieces
            if plate.is_plate and plate.name in self._seated
        ]

    def _pressing(self, plate: Piece, pieces: Sequence[Piece]) -> str:
        seated = [piece for piece in pieces if not piece.is_plate and self._is_in(plate, piece)]
        spacers = [piece for piece in seated if piece.part.role is Role.SPACER]
        between = [piece for piece in spacers if plate.z < piece.z + piece.part.height / 2 < plate.top]
        collars = [piece for piece in spacers if piece not in between]
        words = [
            f"At {self.name} in {plate.name}: {tally(piece for piece in seated if piece not in spacers)}"
        ]
        words += [f"{piece.part.name} between them" for piece in between]
        words += [f"{piece.part.name} under each flange" for piece in collars[:1]]
        return ", ".join(words)

    def _is_in(self, plate: Piece, piece: Piece) -> bool:
        reach = stand_off(self.bearing, self.shop.thickness) + self.bearing.flange[1] + 1e-6
        return plate.z - reach <= piece.z and piece.top <= plate.top + reach

    def setting(self, pieces: Sequence[Piece]) -> str:
        eye = "The pin clamps the eye, so that must have a ball in it, as a rod end has. " * bool(self.eyes)
        return (eye + "Grease the follower and its slot." * bool(self.slotted)).strip()

    def step_line(self, name: str, piece: Piece, pieces: Sequence[Piece]) -> str | None:
        if piece.is_plate:
            if piece.name in self.slotted:
                return f"{name}, round the follower"
            return f"{name}, with its bearings" if piece.name in self._seated else name
        seats = (each for each in pieces if each.is_plate and each.name in self._seated)
        return None if any(self._is_in(seat, piece) for seat in seats) else name

    def closing(self, nuts: int) -> str:
        return "Hold the head by its flats, and tighten the nut fully."


class MachinedKnob(MachinedPin):
    """A plain grip behind the handle."""

    def items(self, tiers: Tiers, levels: Mapping[str, int], nut_up: bool) -> list[Item]:
        z = levels[self.hosts[0]] * tiers.pitch
        grip = Item(spacer(self.size.screw, self._column, KNOB_LENGTH), z - KNOB_LENGTH)
        return [grip, *self._clamp(grip.z, z + tiers.thickness, nut_up=False)]
