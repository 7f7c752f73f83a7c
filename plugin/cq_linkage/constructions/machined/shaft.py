"""A keyed steel shaft in two ball bearings, or the user's own through their wall.

The bearings are pressed into a turned housing from each end, against its shoulder. The housing is screwed to
the back of its frame, and centred in a bore there. A screw in the shaft's front end draws the keyed plates,
the spacers and the inner rings against a circlip, so each bearing is held both ways.
"""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from ...parts.bought import Bought, Layer
from ...parts.hull import keyed
from ...parts.machining import BoltCircle, Cylinder, Keyway, Turned
from ...parts.pieces import Item, Piece
from ...parts.profile import Loop, Profile
from ...parts.roles import Role
from ...shop.rolling import USUAL_SHAFT, Rolling, ShaftEnd, shaft_bearing, shaft_end
from ...shop.stock import PinSize, pin_size
from ..joint import Bore, Fit, Preparation, Tiers
from .hardware import (
    BALL_FRICTION,
    HEAD,
    STEEL,
    WALL,
    MachinedJoint,
    bar,
    layers,
    ring,
    round_holes,
    screw_into,
    spacer,
    tapped,
)

# Of the housing's flange, in mm.
FLANGE = 8.0
# A clearance hole is this much larger than what passes through it, in mm.
SCREW_ROOM, WALL_ROOM = 0.5, 2.0


@dataclass(frozen=True)
class MachinedShaft(MachinedJoint):
    """With one host it is the input, and stands out behind for a pulley or a coupling."""

    is_yours: bool = field(default=False, kw_only=True)

    thrust_name: ClassVar[str] = "housing"
    section_note: ClassVar[str] = "The screw in a shaft's end clamps all that is on it against the circlip."

    @property
    def diameter(self) -> float:
        return self.shop.shaft or USUAL_SHAFT

    @property
    def bearing(self) -> Rolling:
        """The user's own are taken to be like it."""
        return shaft_bearing(self.diameter)

    def rolling(self, plate: str) -> tuple[Rolling, int]:
        return self.bearing, 2

    @property
    def end(self) -> ShaftEnd:
        return shaft_end(self.diameter)

    def bearing_heights(self, tiers: Tiers, levels: Mapping[str, int]) -> tuple[float, float]:
        """Of the middles of the rear bearing and the front one."""
        face, half = levels[self.riders[0]] * tiers.pitch + tiers.thickness, self.bearing.width / 2
        return face - self._length + half, face - half

    @property
    def _length(self) -> float:
        """Of the housing. Its bearings are a diameter apart, to carry an overhung crank."""
        return max(
            2 * self.bearing.width + self.bearing.bore, self.shop.thickness + FLANGE + self.bearing.width
        )

    @property
    def _tail(self) -> float:
        """How far it stands out behind its circlip."""
        return math.ceil(self.diameter / 4)

    @property
    def _body(self) -> float:
        return self.bearing.diameter + 2 * WALL

    @property
    def _bolt(self) -> PinSize:
        return pin_size("M4" if self.diameter < 15 else "M5" if self.diameter < 30 else "M6")

    @property
    def _bolts(self) -> list[complex]:
        reach = math.ceil(self._body / 2 + self._bolt.head[0] / 2 + 1)
        return [reach * way for way in (1, 1j, -1, -1j)]

    @property
    def radius(self) -> float:
        return self.bearing.abutment / 2 + 1

    @property
    def thrust_radius(self) -> float:
        return 0.0 if self.is_yours else abs(self._bolts[0]) + self._bolt.screw + 1

    def thrust_levels(self, tiers: Tiers) -> tuple[int, int]:
        return tiers.levels_for(self._length - tiers.thickness), 0

    def host_levels(self, tiers: Tiers) -> tuple[int, int]:
        return (1 if self.is_yours else self.thrust_levels(tiers)[0] + 1), 1

    @property
    def face_radii(self) -> tuple[float, ...]:
        return self.radius, self.diameter / 2

    @property
    def fit(self) -> Fit:
        return Fit(self.diameter / 2, self.bearing.clearance / 2, BALL_FRICTION)

    @property
    def held_width(self) -> float:
        return self.diameter

    @property
    def seats(self) -> tuple[float, float]:
        """Its diameters in the plate behind and in the plate in front."""
        return self.diameter, self.diameter

    @property
    def key_play(self) -> float:
        """Each of its two keys can lie about 0.04 mm aside: half the fit's clearance, and the keyway's place."""
        return 2 * 0.04 / (self.diameter / 2)

    def clamped_bores(self, width: float | None) -> list[Bore]:
        key, _, _, depth = self.end.key
        boss = max(self.diameter / 2 + depth + max(WALL, self.diameter / 3), (width or 0) / 2)
        return [Bore(self.diameter, boss, fit="H7", keyway=(key, depth))]

    def running_bore(self, width: float | None) -> Bore:
        if self.is_yours:
            return Bore(self.bearing.abutment + WALL_ROOM, self.radius + WALL)
        return Bore(self._body, self.thrust_radius + 1, fit="H7")

    def fixings(self) -> list[Bore]:
        return [] if self.is_yours else [tapped(self._bolt, 0, at) for at in self._bolts]

    def items(self, tiers: Tiers, levels: Mapping[str, int], nut_up: bool) -> list[Item]:
        *behind, front = (levels[host] * tiers.pitch for host in self.hosts)
        frame, thickness = levels[self.riders[0]] * tiers.pitch, tiers.thickness
        items, back = [], front
        if not self.is_yours:
            back = frame + thickness - self._length
            items += [*self._housed(back, frame), self._spacer(frame + thickness, front)]
        for lower in behind:
            items.append(self._spacer(lower + thickness, back))
            back = lower
        keys = [(z, thickness) for z in (*behind, front)]
        clip = back - self.end.circlip[0]
        tail = clip - self._tail
        if self.is_yours and not behind:
            tail = frame - self.diameter
        elif not behind:
            tail -= 2 * self.diameter
            keys.insert(0, (tail, 1.5 * self.diameter))
        items += [Item(self._key(length), z) for z, length in keys]
        # The shaft stops short of the plate's face, so that the cap bears on the plate.
        tip = front + thickness - 0.5
        shaft = self._shaft(tip - tail, clip - tail, [(z - tail, length) for z, length in keys])
        return [Item(shaft, tail), Item(self._circlip(), clip), *items, *self._capped(front + thickness)]

    def _spacer(self, start: float, end: float) -> Item:
        return Item(spacer(self.diameter, self.bearing.abutment, end - start), start)

    def _housed(self, back: float, frame: float) -> list[Item]:
        bearing, bolt, length = self.bearing, self._bolt, self._length
        what = f"Ball bearing {bearing.name} ({bearing.sizes})"
        part = Bought(
            f"bearing-{bearing.name}", what, Role.BEARING, bearing.width, bearing.diameter, bearing.bore
        )
        screw = screw_into(bolt, FLANGE, self.shop.thickness)
        return [
            Item(self._housing(), back, fixed=True),
            Item(part, back),
            self._spacer(back + bearing.width, back + length - bearing.width),
            Item(part, back + length - bearing.width),
            *(Item(screw, frame - FLANGE - screw.head, at, fixed=True) for at in self._bolts),
        ]

    def _housing(self) -> Bought:
        bearing, length, body, thickness = self.bearing, self._length, self._body, self.shop.thickness
        flange, hole, shoulder = 2 * self.thrust_radius, self._bolt.screw + SCREW_ROOM, bearing.diameter - 4
        rear = length - thickness - FLANGE
        shape = []
        for low, high in spans([0, bearing.width, rear, rear + FLANGE, length - bearing.width, length]):
            middle = (low + high) / 2
            bore = shoulder if bearing.width < middle < length - bearing.width else bearing.diameter
            in_flange = rear < middle < rear + FLANGE
            profile = ring(flange, bore, round_holes(hole, self._bolts)) if in_flange else ring(body, bore)
            shape.append(Layer(profile, low, high))
        seats = f"a seat {bearing.diameter:g} K7, {bearing.width:g} deep, in each end"
        seat = Cylinder(bearing.diameter, bearing.width, "K7", f"seat of bearing {bearing.name}")
        bolts = BoltCircle(len(self._bolts), hole, 2 * abs(self._bolts[0]))
        holes = f"four holes of {hole:g} on a circle of {2 * abs(self._bolts[0]):g}"
        steps = (
            Cylinder(body, rear),
            Cylinder(flange, FLANGE, note="flange"),
            Cylinder(body, thickness, fit="h6", note="spigot"),
        )
        return Bought(
            f"housing-{bearing.name}",
            f"Steel housing, {body:g} x {length:g}, with {seats}; flange {flange:g} x {FLANGE:g}, with {holes}",
            Role.HOUSING,
            length,
            flange,
            shoulder,
            layers=tuple(shape),
            turned=Turned(STEEL, steps, bore=Cylinder(shoulder, length), ends=(seat, seat), bolts=bolts),
        )

    def _shaft(self, length: float, clip: float, keys: list[tuple[float, float]]) -> Bought:
        diameter, (width, _, depth, _), (wide, deep) = self.diameter, self.end.key, self.end.circlip
        thread = self.end.screw[0]
        tapping = 3 * thread + 2
        stops = [
            0,
            clip,
            clip + wide,
            length - tapping,
            length,
            *(z + run * n for z, run in keys for n in (0, 1)),
        ]
        shape = []
        for low, high in spans([min(max(z, 0), length) for z in stops]):
            middle = (low + high) / 2
            outline = Loop.circle(0j, diameter / 2 - deep * (clip < middle < clip + wide))
            if any(z < middle < z + run for z, run in keys):
                outline = keyed(0j, diameter, width, -depth)
            shape.append(
                Layer(Profile(outline, round_holes(thread, [0j] * (middle > length - tapping))), low, high)
            )
        end = f"front end tapped M{thread:g}, {tapping:g} deep"
        work = f"keyway {width:g} x {depth:g}, circlip groove {diameter - 2 * deep:g} x {wide + 0.1:g}, {end}"
        if self.is_yours:
            what = f"Your shaft, {diameter:g} across, in your own bearings: {work}"
            return Bought("your-shaft", what, Role.OWN_SHAFT, length, diameter, layers=tuple(shape))
        steps = (
            Cylinder(diameter, round(clip - 0.1, 6), fit="h6"),
            Cylinder(diameter - 2 * deep, wide + 0.1, fit="h11", note="circlip groove"),
            Cylinder(diameter, round(length - clip - wide, 6), fit="h6"),
        )
        keyways = tuple(Keyway(round(z, 6), min(run, length - z), width, depth) for z, run in keys)
        return Bought(
            f"shaft-{diameter:g}x{length:g}",
            f"Steel shaft, {diameter:g} x {length:g}: {work}",
            Role.SHAFT,
            length,
            diameter,
            layers=tuple(shape),
            turned=Turned(
                STEEL, steps, keyways=keyways, ends=(None, Cylinder(thread, tapping, fit=f"M{thread:g}"))
            ),
        )

    def _key(self, length: float) -> Bought:
        width, height, depth, _ = self.end.key
        foot = self.diameter / 2 - depth
        shape = layers((Profile(bar(complex(foot + height / 2), 1, height, width)), length))
        what = f"Parallel key DIN 6885 B, {width:g} x {height:g}, cut to {length:g}"
        return Bought(f"key-{width:g}x{height:g}x{length:g}", what, Role.KEY, length, width, layers=shape)

    def _circlip(self) -> Bought:
        (thickness, depth), diameter = self.end.circlip, self.diameter
        what = f"Circlip DIN 471, {diameter:g} x {thickness:g}"
        return Bought(
            f"circlip-{diameter:g}",
            what,
            Role.CIRCLIP,
            thickness,
            self.bearing.abutment,
            diameter - 2 * depth,
        )

    def _capped(self, face: float) -> list[Item]:
        """The countersink and the screw's head are each modelled in two steps."""
        (thread, head, height), across = self.end.screw, 2 * self.radius
        neck, length = (thread + head) / 2, 5 * math.ceil(3 * thread / 5)
        cap = Bought(
            f"cap-{across:g}",
            f"Steel cap, {across:g} x {HEAD:g}, countersunk for M{thread:g}",
            Role.WASHER,
            HEAD,
            across,
            thread,
            layers=layers(
                (ring(across, thread), HEAD - height),
                (ring(across, neck), height / 2),
                (ring(across, head), height / 2),
            ),
            turned=Turned(
                STEEL, (Cylinder(across, HEAD),), bore=Cylinder(thread + SCREW_ROOM, HEAD), countersink=head
            ),
        )
        screw = Bought(
            f"countersunk-M{thread:g}x{length}",
            f"Countersunk screw ISO 10642, M{thread:g} x {length}",
            Role.PIN,
            length,
            head,
            layers=layers(
                (ring(head), height / 2), (ring(neck), height / 2), (ring(thread), length - height)
            ),
        )
        return [Item(cap, face), Item(screw, face + HEAD - length, flipped=True)]

    def preparations(self, levels: Mapping[str, int], pieces: Sequence[Piece]) -> list[Preparation]:
        if self.is_yours:
            return []
        text = (
            "Press a bearing into each end, up to the shoulder, with the spacer between them. Push on the outer "
            "ring only. Then screw the housing to the back of its frame."
        )
        job = f"For {self.title}, on {self.riders[0]}: {self.prepared(pieces)}"
        return [Preparation("Fit the housings", text, job, self.riders[0])]

    def setting(self, pieces: Sequence[Piece]) -> str:
        if self.is_yours:
            return "Cut the keyway and the groove in your shaft, and tap its end, as the parts list says."
        return "Put the circlip in its groove, and pass the shaft up from the back."

    def step_line(self, name: str, piece: Piece, pieces: Sequence[Piece]) -> str | None:
        if piece.is_plate:
            return (
                f"{name}, over its key"
                if piece.name in self.hosts
                else name + ", through its housing" * (not self.is_yours)
            )
        housing = next((each for each in pieces if each.part.role is Role.HOUSING), None)
        is_housed = housing and housing.z - 1e-6 <= piece.z and piece.top <= housing.top + 1e-6
        if is_housed or piece.part.role is Role.SCREW:
            return None
        is_spare_key = piece.part.role is Role.KEY and piece.z < min(
            each.z for each in pieces if each.is_plate
        )
        return f"{name}, for your pulley or coupling" if is_spare_key else name

    def closing(self, nuts: int) -> str:
        return "Tighten the screw in the cap, with thread-locking compound."


def spans(stops: list[float]) -> list[tuple[float, float]]:
    return list(itertools.pairwise(sorted({round(stop, 6) for stop in stops})))
