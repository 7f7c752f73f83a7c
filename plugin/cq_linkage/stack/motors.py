"""The motors that a kit carries: their holes in the bracket, and their solids.

A motor is screwed to the back of its bracket and turns the motor plate, some levels in front of it.
Places are from the motor's axis, and heights from the bracket's back face.
"""

import cmath
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from ..constructions.joint import Tiers
from ..parts.bought import Bought, Layer
from ..parts.hull import d_hole, opening, rectangle
from ..parts.pieces import Item
from ..parts.profile import Loop, Profile
from ..parts.roles import Role
from ..shop.data import table
from ..shop.stock import pin_size
from .layout import Hole

# A clearance hole for a motor's screw, and the radius of bracket round it, in mm.
SCREW_HOLE, BOSS = 3.4, 6.0
# How much larger than the motor's pilot or case its opening is, in mm.
EASE = 0.5
OWN_SHAFT = "nema17-shaft"
WASHER = Bought("small-washer-M3", "Washer DIN 125, M3 (3.2 x 7 x 0.5)", Role.WASHER, 0.5, 7, 3.2)


@dataclass(frozen=True)
class Motor(ABC):
    """`tail` is the way that its case points, as a unit number."""

    name: str
    tail: complex = 1

    # For the steps: how it is fixed to its bracket, and how it meets the motor plate.
    fixing: ClassVar[str]
    coupling: ClassVar[str]
    # In place of `coupling`, where the kit goes together from the back.
    seating: ClassVar[str]

    @property
    def row(self) -> dict[str, Any]:
        return dict(table("hardware/motors")[self.name])

    @property
    @abstractmethod
    def girth(self) -> float:
        """The radius of its case, where the posts stand."""

    def nose(self, tiers: Tiers) -> float:
        """The greatest height of anything wide that passes through the bracket."""
        return 0.0

    @abstractmethod
    def levels(self, tiers: Tiers) -> int:
        """From the bracket to the motor plate."""

    @abstractmethod
    def holes(self, bracket: str, axis: complex) -> list[Hole]: ...

    @abstractmethod
    def fixed(self, tiers: Tiers) -> list[Item]:
        """Its case and its screws."""

    @abstractmethod
    def turning(self, tiers: Tiers) -> list[Item]:
        """What turns with the crank."""

    def _case(self, *layers: Layer) -> Bought:
        height = max(layer.top for layer in layers)
        radius = max(abs(at) for layer in layers for at in layer.profile.outline.vertices)
        row = self.row
        return Bought(self.name, row["title"], Role.MOTOR, height, 2 * radius, layers=layers, kg=row["mass"])


class Stepper(Motor):
    fixing = "Put the motor's face against the back of the bracket, and screw it on from the front."
    coupling = (
        "Turn the motor's flat to match the D-hole, and slide the shaft in as the bracket goes on. "
        "The flat wears a soft plate: cut a spare."
    )
    seating = "Match the D-hole to the shaft's flat. The flat wears a soft plate: print a spare."

    @property
    def girth(self) -> float:
        return float(self.row["corners"] / 2)

    @property
    def _screws(self) -> list[complex]:
        return [self.row["pitch"] / 2 * (1 + 1j) * 1j**n for n in range(4)]

    def levels(self, tiers: Tiers) -> int:
        # The shaft goes right through the plate, or 3 mm into a thick one.
        levels = math.floor((self.row["reach"] - min(tiers.thickness, 3)) / tiers.pitch)
        return levels if levels * tiers.pitch >= self.row["reach"] - self.row["flat"] else 0

    def holes(self, bracket: str, axis: complex) -> list[Hole]:
        pilot = Hole(bracket, "", axis, axis, self.row["pilot"][0] + EASE, self.girth, role="drive")
        return [pilot, *(_screw_hole(bracket, axis + at) for at in self._screws)]

    def fixed(self, tiers: Tiers) -> list[Item]:
        row = self.row
        half, length = row["side"] / 2, row["length"]
        short = math.sqrt(self.girth**2 - half**2)
        corners = (complex(half, side * short) * 1j**n for n in range(4) for side in (-1, 1))
        outline = Loop(tuple(corners), (0.0,) * 8)
        threads = tuple(opening(at, at, 3) for at in self._screws)
        case = self._case(
            Layer(Profile(outline), 0, length - row["thread"]),
            Layer(Profile(outline, threads), length - row["thread"], length),
            Layer(Profile(Loop.circle(0j, row["pilot"][0] / 2)), length, length + row["pilot"][1]),
        )
        screws = [_into_thread(at, 0, tiers.thickness, row["thread"]) for at in self._screws]
        return [Item(case, -length), *(item for own in screws for item in own)]

    def turning(self, tiers: Tiers) -> list[Item]:
        row, foot = self.row, self.row["pilot"][1]
        size = table("hardware/drives")[row["plate"]]
        length = row["reach"] - foot
        flatted = d_hole(0j, size["bore"], size["flat"]).reversed()
        layers = (
            Layer(Profile(Loop.circle(0j, size["bore"] / 2)), 0, length - row["flat"]),
            Layer(Profile(flatted), length - row["flat"], length),
        )
        what = "The motor's own shaft: it comes with the motor"
        return [
            Item(
                Bought(OWN_SHAFT, what, Role.MOTOR, length, size["bore"], layers=layers, included=True), foot
            )
        ]


class Servo(Motor):
    fixing = (
        "Pass the servo's top through the bracket from the back, with its spline on the axis of the posts. "
        "The screws' heads go in front. Servos differ: put as many washers between flange and bracket as "
        "let the spline seat in the horn."
    )
    coupling = (
        "Drive the servo to the middle of its travel, and set the crank to the middle of its range. Press "
        "the spline into the horn as the bracket goes on: the bracket keeps it there, with no centre screw."
    )
    seating = (
        "First drive the servo to the middle of its travel. Then press the horn onto the spline, with the "
        "plate turned as in the picture. The frame will keep it there, with no centre screw."
    )

    @property
    def girth(self) -> float:
        # The long end of the case lies between two posts.
        return float(abs(complex(self.row["flange"][0] / 2 - self._middle, self.row["case"][1] / 2)))

    def nose(self, tiers: Tiers) -> float:
        return float(self.row["above"] - self._washers(tiers) * WASHER.height)

    def _washers(self, tiers: Tiers) -> int:
        """They set the servo back, so that its horn meets a plate that lies on a whole level."""
        spare: float = self.row["reach"] - self.levels(tiers) * tiers.pitch
        return round(spare / WASHER.height)

    @property
    def _middle(self) -> float:
        return float(self.row["case"][0] / 2 - self.row["axis"])

    @property
    def _screws(self) -> list[complex]:
        along, across = self.row["screws"]
        spots = (complex(self._middle + x * along / 2, y * across / 2) for x in (-1, 1) for y in (-1, 1))
        return [self.tail * spot for spot in spots]

    def _ends(self, length: float, width: float) -> tuple[complex, complex]:
        """The middles of the two end squares of a rectangle that lies as the case does."""
        half = (length - width) / 2
        return self.tail * (self._middle - half), self.tail * (self._middle + half)

    def levels(self, tiers: Tiers) -> int:
        return int(self.row["reach"] / tiers.pitch)

    def holes(self, bracket: str, axis: complex) -> list[Hole]:
        length, width = (side + EASE for side in self.row["case"])
        start, end = (axis + at for at in self._ends(length, width))
        window = Hole(bracket, "", start, end, width, width / 2 + BOSS, role="window")
        return [window, *(_screw_hole(bracket, axis + at) for at in self._screws)]

    def fixed(self, tiers: Tiers) -> list[Item]:
        row, size = self.row, pin_size("M3")
        washers = self._washers(tiers)
        back = -washers * WASHER.height - row["flange"][1]
        items = [Item(self._body(), back - row["below"])]
        nut, top = size.nut_part(), tiers.thickness + WASHER.height
        screw = size.screw_part(top - back + WASHER.height + nut.height + size.thread)
        assert screw  # since the sheet is thinner than the servo's reach
        for at in self._screws:
            heights = [tiers.thickness, *(-(n + 1) * WASHER.height for n in range(washers))]
            items += [Item(WASHER, z, at) for z in (*heights, back - WASHER.height)]
            items.append(Item(screw, top + screw.head - screw.height, at, flipped=True))
            items.append(Item(nut, back - WASHER.height - nut.height, at, flipped=True))
        return items

    def _body(self) -> Bought:
        row = self.row
        length, width = row["case"]
        front = row["below"] + row["flange"][1]
        case = Profile(rectangle(*self._ends(length, width), width))
        holes = tuple(opening(at, at, row["hole"]) for at in self._screws)
        flange = Profile(rectangle(*self._ends(row["flange"][0], width), width), holes)
        return self._case(
            Layer(case, 0, row["below"]),
            Layer(flange, row["below"], front),
            Layer(case, front, front + row["above"]),
            Layer(
                Profile(Loop.circle(0j, row["spline"] / 2)), front + row["above"], front + row["reach"] - 1
            ),
        )

    def turning(self, tiers: Tiers) -> list[Item]:
        (diameter, height), face = self.row["horn"], self.levels(tiers) * tiers.pitch
        spots = screw_circle(table("hardware/motors")["horn"])
        holes = (opening(0j, 0j, self.row["spline"]), *(opening(at, at, 3) for at in spots))
        layer = Layer(Profile(Loop.circle(0j, diameter / 2), holes), 0, height)
        what = "Round metal servo horn, 25T, with four M3 threads on a 14 mm circle"
        horn = Bought("servo-horn", what, Role.MOTOR, height, diameter, layers=(layer,), kg=0.003)
        screws = [_into_thread(at, face, tiers.thickness, height) for at in spots]
        return [Item(horn, face - height), *(item for own in screws for item in own)]


def motor_named(drive: str, tail: complex = 1) -> Motor | None:
    """None for a drive whose motor, if any, is the user's own."""
    kind = {"nema17": Stepper, "servo": Servo}.get(drive)
    return kind(drive, tail) if kind else None


def screw_circle(row: dict[str, Any]) -> list[complex]:
    count = row.get("screws", 0)
    return [cmath.rect(row["circle"] / 2, math.tau * (n + 0.5) / count) for n in range(count)]


def _screw_hole(bracket: str, at: complex) -> Hole:
    return Hole(bracket, "", at, at, SCREW_HOLE, BOSS, role="drive")


def _into_thread(at: complex, back: float, thickness: float, depth: float) -> list[Item]:
    """A screw from a plate's front, on as many washers as keep it off the bottom of its thread."""
    screw = pin_size("M3").screw_part(thickness + WASHER.height + depth - 2)
    assert screw  # since the thickest sheet is well short of the longest screw
    spare = screw.height - screw.head - thickness - (depth - 0.25)
    washers = max(1, math.ceil(spare / WASHER.height - 1e-9))
    items = [Item(WASHER, back + thickness + n * WASHER.height, at) for n in range(washers)]
    return [*items, Item(screw, items[-1].top + screw.head - screw.height, at, flipped=True)]
