"""The bought parts that only a spatial kit has."""

import math
from typing import NamedTuple

from ..parts.bought import Bought
from ..parts.roles import Role
from ..shop.data import table
from ..shop.stock import PinSize

# A rod's thread goes this many diameters into each rod end, which leaves half a diameter of it to adjust in.
ENGAGED = 1.5


class RodEnd(NamedTuple):
    """One row of the rod ends in hardware/spatial.toml."""

    size: PinSize
    ball: float
    ball_width: float
    ring: float
    ring_width: float
    reach: float
    shank: float
    tapped: float

    @property
    def neck(self) -> float:
        """The diameter of the spacers on each side of the ball. The thinner, the further it tilts."""
        return self.size.screw + 1

    @property
    def least_rod(self) -> float:
        """Between the balls, with a lock nut against each end."""
        return 2 * (self.reach + self.size.nut[1]) + 1

    @property
    def stock_tilt(self) -> float:
        """In degrees, rounded down to a tenth: until the edge of its ring meets a spacer."""
        ring_edge = math.asin(self.ring_width / self.ball)
        return math.floor(10 * math.degrees(self._spacer_edge - ring_edge)) / 10

    @property
    def _spacer_edge(self) -> float:
        """The latitude on the ball, in radians, at which a spacer begins."""
        return math.acos(self.neck / self.ball)

    @property
    def engaged(self) -> float:
        return min(ENGAGED * self.size.screw, self.tapped)

    @property
    def length_step(self) -> float:
        """Between the lengths that a rod can have at one twist: a ring is the same after half a turn.

        Where the steps fall depends on where each thread starts, which no catalogue gives. So all that
        is known beforehand is that one of them is within half a step of the length wanted.
        """
        return self.size.thread / 2

    def ball_part(self) -> Bought:
        what = "The ball inside each rod end: it comes with the rod end"
        sizes = self.ball_width, self.ball, self.size.screw
        return Bought(f"ball-{self.size.name}", what, Role.BALL, *sizes, included=True)

    def stock_housing(self) -> Bought:
        what = (
            f"Female rod end {self.size.name}, right-hand, K series, {self.reach:g} from ball to end, "
            f"tapped {self.tapped:g} deep or more. It tilts {self.stock_tilt:g}° on its spacers"
        )
        return self._housing(f"rod-end-{self.size.name}", what, self.ring_width)

    def special_housing(self, tilt: float) -> Bought:
        """A stand-in for a part that we know no catalogue for: the stock one, with a ring narrow enough."""
        ring_edge = self._spacer_edge - math.radians(tilt + 1)
        width = round(self.ball * math.sin(ring_edge), 2)
        what = (
            f"Special part: a female rod end {self.size.name}, {self.reach:g} from ball to end, that tilts {tilt:g}°. "
            f"The stock one stops at {self.stock_tilt:g}°. Its ring is drawn {width:g} wide, not {self.ring_width:g}"
        )
        return self._housing(f"rod-end-{self.size.name}-special", what, width)

    def _housing(self, name: str, description: str, width: float) -> Bought:
        sizes = (self.ball, self.reach, self.shank, self.tapped)
        return Bought(name, description, Role.ROD_END, width, self.ring, self.size.screw, more=sizes)

    def neck_part(self) -> Bought:
        what = f"Cone or tube spacer for a rod end, {self.neck:g} across at the ball, {self.neck:g} long"
        return Bought(f"cone-{self.size.name}", what, Role.SPACER, self.neck, self.neck, self.size.screw)

    def rod_part(self, name: str, centres: float) -> Bought:
        length = round(centres - 2 * (self.reach - self.engaged))
        what = (
            f"Threaded rod {self.size.name}, cut to {length}: set its balls' centres {centres:.2f} apart, "
            f"within {self.length_step / 2:g}, as they move in steps of {self.length_step:g}"
        )
        return Bought(name, what, Role.ROD, length, self.size.screw)


def rod_end(size: PinSize) -> RodEnd:
    return RodEnd(size, **table("hardware/spatial")["rod_ends"][size.name])


def spacer(size: PinSize, length: float) -> Bought:
    """To stand a ball or a shelf at its height."""
    length, diameter = round(length, 6), size.washer[1] - 1
    what = f"Metal spacer, {diameter:g} outside, {size.washer[0]:g} bore, cut to {length:.2f}"
    return Bought(
        f"spacer-{size.name}x{round(length, 2):g}", what, Role.SPACER, length, diameter, size.washer[0]
    )


class Bracket(NamedTuple):
    """A piece of angle with two screws in each leg."""

    leg: float
    wall: float
    width: float
    inset: float  # of the screws, from the outer corner
    pitch: float

    def part(self, size: PinSize) -> Bought:
        what = (
            f"Metal angle {self.leg:g} x {self.leg:g} x {self.wall:g}, cut to {self.width:g}. Drill each leg "
            f"{size.washer[0]:g}, twice, {self.pitch:g} apart and {self.inset:g} from the outer corner"
        )
        return Bought(
            "bracket",
            what,
            Role.BRACKET,
            self.width,
            self.leg,
            size.washer[0],
            more=(self.wall, self.inset, self.pitch),
        )


def bracket(size: PinSize) -> Bracket:
    wall, washer = 2.0 if size.screw < 5 else 3.0, size.washer[1]
    # Far enough out that the heads on the two legs pass each other.
    inset = math.ceil(wall + size.washer[2] + size.head[1] + washer / 2 + 1)
    return Bracket(5 * math.ceil((inset + washer / 2) / 5), wall, 2 * washer + 12, inset, washer + 9)


class SlidingShaft(NamedTuple):
    shaft: float
    bush: tuple[float, float]
    flange: tuple[float, float]
    boss: tuple[float, float]
    circle: float

    def shaft_part(self, length: float) -> Bought:
        return Bought(
            "steel-shaft", f"Steel shaft {self.shaft:g}, cut to {length:.1f}", Role.SHAFT, length, self.shaft
        )

    def bush_part(self, interference: float) -> Bought:
        diameter, length = self.bush
        what = f"Plain bush {self.shaft:g} x {diameter:g} x {length:g}, pressed in"
        return Bought("bush", what, Role.BUSH, length, diameter - interference, self.shaft)

    def hub_part(self) -> Bought:
        what = (
            f"Flange hub for a shaft of {self.shaft:g}, with set screws and four M3 holes on a circle of "
            f"{self.circle:g}"
        )
        sizes = (self.flange[1], self.boss[0], self.circle, 3.2)
        return Bought(
            "hub", what, Role.HUB, self.flange[1] + self.boss[1], self.flange[0], self.shaft, more=sizes
        )


def slide() -> SlidingShaft:
    return SlidingShaft(**table("hardware/spatial")["slide"])
