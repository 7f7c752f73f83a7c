"""Bought parts, and the radii and spacings that follow from a screw's size."""

import math
from dataclasses import dataclass, replace
from functools import cache

from ..parts.bought import Bought
from ..parts.roles import Role
from .data import table

# Bodies that move against each other stay this far apart in plan, in mm.
CLEAR = 1.0
# A plate that is clamped on a screw has a hole this much larger than the screw.
SCREW_FIT = 0.1


@dataclass(frozen=True)
class PinSize:
    """One row of hardware/pins.toml."""

    name: str
    screw: float
    thread: float
    head: tuple[float, float]
    socket: float
    nut: tuple[float, float]
    washer: tuple[float, float, float]
    washer_error: float
    sleeve: tuple[float, float]
    shim: float
    journal: tuple[float, float]
    lengths: tuple[float, ...]

    @property
    def radius(self) -> float:
        """Of the cylinder that holds all of a pin's hardware."""
        return max(self.washer[1], self.shim) / 2

    @property
    def boss(self) -> float:
        """The radius of a plate round one of its holes."""
        return self.radius + 1

    @property
    def spacing(self) -> float:
        """The least distance between two pins of one link."""
        return self.boss + self.radius + CLEAR

    @property
    def key(self) -> float:
        """From a shaft's axis to each of its two screws."""
        return self.washer[1] / 2 + 0.25

    @property
    def least_crank(self) -> float:
        return self.journal[0] / 2 + self.radius + CLEAR

    @property
    def pivot_room(self) -> float:
        """How much further than the crank's length another fixed pivot should be from the shaft."""
        return self.journal[1] / 2 + self.radius + CLEAR

    def small_shims(self, thickness: float) -> list[Bought]:
        """On the screw itself, to the tenth of a millimetre below."""
        fill = _whole_tenths(thickness)
        return shims(self.screw, min(2 * self.screw, self.screw + 6), fill, fill)

    def washer_part(self) -> Bought:
        bore, diameter, thickness = self.washer
        what = f"Large washer DIN 9021, {self.name} ({bore:g} x {diameter:g} x {thickness:g})"
        return Bought(f"washer-{self.name}", what, Role.WASHER, thickness, diameter, bore)

    def nut_part(self) -> Bought:
        flats, height = self.nut
        what = f"Nylon lock nut DIN 985, {self.name}"
        return Bought(f"nut-{self.name}", what, Role.NUT, height, flats, self.screw)

    def sleeve_part(self, length: float) -> Bought:
        bore, diameter = self.sleeve
        what = f"Metal sleeve, {diameter:g} outside, {bore:g} bore, {length:g} long"
        if length not in sleeve_lengths():
            what += ": not a stock length, so cut it square from tube"
        return Bought(f"sleeve-{diameter:g}x{length:g}", what, Role.SLEEVE, length, diameter, bore)

    def screw_part(self, least: float) -> Bought | None:
        """The shortest stock screw of at least this length, if there is one."""
        length = next((stock for stock in self.lengths if stock >= least - 1e-9), None)
        if length is None:
            return None
        diameter, height = self.head
        what = f"Button-head screw ISO 7380, {self.name} x {length:g}"
        name = f"screw-{self.name}x{length:g}"
        return Bought(name, what, Role.SCREW, length + height, diameter, self.screw, height, self.socket)

    def hexagon_screw(self, least: float) -> Bought | None:
        """For a spanner, where no key can reach. Its head is as wide as a nut, and at most 0.7 of its size high."""
        if not (button := self.screw_part(least)):
            return None
        length, head = round(button.height - button.head, 6), round(0.7 * self.screw, 6)
        what = f"Hexagon-head screw ISO 4017, {self.name} x {length:g}"
        corners = self.nut[0] / math.cos(math.pi / 6)
        return Bought(
            f"hex-screw-{self.name}x{length:g}", what, Role.SCREW, length + head, corners, self.screw, head
        )

    def rod_part(self, least: float) -> Bought:
        length = math.ceil(least - 1e-9)
        what = f"Threaded rod {self.name}, cut to {length}"
        return Bought(f"rod-{self.name}x{length}", what, Role.ROD, length, self.screw)


@dataclass(frozen=True)
class BallBearing:
    """One row of hardware/bearings.toml."""

    name: str
    pin: str
    diameter: float
    width: float
    abutment: float

    def shims(self, thickness: float) -> list[Bought]:
        """Narrower than DIN 988's, which would rub on the shield. To the tenth of a millimetre below."""
        bore, diameter = pin_size(self.pin).screw, math.floor(2 * self.abutment) / 2
        fill = _whole_tenths(thickness)
        narrow = []
        for shim in shims(bore, diameter, fill, fill):
            what = (
                f"Narrow shim ring, {bore:g} x {diameter:g} x {shim.height:g}: at most {self.abutment:g} "
                f"outside, to touch only the inner ring of a {self.name}"
            )
            narrow.append(replace(shim, description=what))
        return narrow

    def part(self, interference: float) -> Bought:
        """It is modelled at the size of its hole, so that a press fit is no overlap."""
        bore = pin_size(self.pin).screw
        what = f"Ball bearing {self.name} ({bore:g} x {self.diameter:g} x {self.width:g}), pressed in"
        return Bought(
            f"bearing-{self.name}", what, Role.BEARING, self.width, self.diameter - interference, bore
        )


def _whole_tenths(thickness: float) -> float:
    return max(math.floor(thickness * 10 + 1e-6), 0) / 10


def sleeve_lengths() -> list[int]:
    return list(table("hardware/pins")["sleeve_lengths"])


def bearing_names() -> list[str]:
    return list(table("hardware/bearings"))


def ball_bearing(name: str) -> BallBearing:
    return BallBearing(name, **table("hardware/bearings")[name])


def drive_names() -> list[str]:
    return [*table("hardware/drives"), "none", "nema17", "servo", "shaft"]


def pin_names() -> list[str]:
    return list(table("hardware/pins")["sizes"])


@cache
def pin_size(name: str) -> PinSize:
    row = table("hardware/pins")["sizes"][name]
    values = {key: tuple(value) if isinstance(value, list) else value for key, value in row.items()}
    return PinSize(name, **values)  # type: ignore[arg-type]


def thinner(size: PinSize) -> list[PinSize]:
    """This size and each below it, in that order. Below M3, only the screw and its nut are of that size."""
    pins = table("hardware/pins")
    sizes = [pin_size(name) for name in pins["sizes"]]
    for name, row in pins["thin"].items():
        sizes.append(
            replace(size, **row | {"name": name, "head": tuple(row["head"]), "nut": tuple(row["nut"])})
        )
    return sorted((each for each in sizes if each.screw <= size.screw), key=lambda each: -each.screw)


def shims(bore: float, diameter: float, least: float, most: float) -> list[Bought]:
    """The fewest stock shims whose thickness adds up to between `least` and `most`."""
    options = []
    for tenths in range(max(0, math.ceil(least * 10 - 1e-6)), math.floor(most * 10 + 1e-6) + 1):
        chosen = []
        for thickness in table("hardware/pins")["shim_thicknesses"]:
            count, tenths = divmod(tenths, round(thickness * 10))
            chosen += [thickness] * count
        options.append(chosen)
    return [
        Bought(
            f"shim-{bore:g}x{diameter:g}x{thickness:g}",
            f"Shim ring DIN 988, {bore:g} x {diameter:g} x {thickness:g}",
            Role.SHIM,
            thickness,
            diameter,
            bore,
        )
        for thickness in min(options, key=len)
    ]
