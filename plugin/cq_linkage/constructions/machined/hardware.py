"""What the machined joints share: turned parts, screws in blind holes, and how the steps list them."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

from linksynth.words import listed

from ...parts.bought import Bought, Layer
from ...parts.machining import Cylinder, Turned
from ...parts.pieces import Piece
from ...parts.profile import Loop, Profile
from ...parts.roles import Role
from ...shop.stock import PinSize
from ..joint import Bore, Joint

# The height of a pin's head and of a shaft's cap, which stand in the gap between two levels, in mm.
HEAD = 3.5
# The least material round a bearing's seat, in mm.
WALL = 5.0
# Of a shielded ball bearing, at its bore. Catalogues give 0.0015 for the balls alone; the rest is assumed.
BALL_FRICTION = 0.002
STEEL = "steel C45"
# Anything thinner is no part, in mm.
THINNEST = 0.05
# With each code, a rear seat is this much wider and a front one as much thinner, in mm: more than a fit's play.
SEAT_STEP = 0.05
CODES = 24
# A wider seat ends this far inside its plate, and a thinner one starts as far before it, in mm.
RELIEF = 0.5


class MachinedJoint(Joint):
    @property
    def least_protrusion(self) -> float:
        return HEAD

    def step_line(self, name: str, piece: Piece, pieces: Sequence[Piece]) -> str | None:
        return name

    def prepared(self, pieces: Sequence[Piece]) -> str:
        """Those that are fitted beforehand, and so have no line in the joint's own step."""
        hardware = (piece for piece in pieces if not piece.is_plate)
        return tally(piece for piece in hardware if not self.step_line(piece.part.name, piece, pieces))


def tally(pieces: Iterable[Piece]) -> str:
    counts = Counter(piece.part.name for piece in pieces)
    return listed([name if count == 1 else f"{count} × {name}" for name, count in counts.items()])


def ring(outside: float, bore: float = 0.0, holes: Iterable[Loop] = ()) -> Profile:
    middle = (Loop.circle(0j, bore / 2).reversed(),) if bore else ()
    return Profile(Loop.circle(0j, outside / 2), (*middle, *holes))


def round_holes(diameter: float, places: Iterable[complex]) -> tuple[Loop, ...]:
    return tuple(Loop.circle(at, diameter / 2).reversed() for at in places)


def layers(*slices: tuple[Profile, float]) -> tuple[Layer, ...]:
    """From profiles and their heights, from the back."""
    found, z = [], 0.0
    for profile, height in slices:
        if height > 1e-6:
            found.append(Layer(profile, round(z, 6), round(z + height, 6)))
            z += height
    return tuple(found)


def spacer(bore: float, outside: float, length: float) -> Bought:
    length = round(length, 6)
    return Bought(
        f"spacer-{bore:g}x{outside:g}x{length:g}",
        f"Steel spacer, {outside:g} outside, {bore:g} bore, {length:g} long, with its faces parallel",
        Role.SPACER,
        length,
        outside,
        bore,
        turned=Turned(STEEL, (Cylinder(outside, length),), bore=Cylinder(bore, length, fit="F8")),
    )


def screw_into(size: PinSize, grip: float, depth: float) -> Bought:
    """A screw that passes `grip`, and goes well into a thread of this depth without reaching its end."""
    most = grip + min(depth - 0.5, 2.5 * size.screw)
    least = grip + min(0.7 * (depth - 0.5), 1.5 * size.screw)
    stock = size.screw_part(least)
    if stock and stock.height - stock.head <= most + 1e-9:
        return stock
    length, (across, head) = math.floor(2 * most) / 2, size.head
    what = f"Button-head screw ISO 7380, {size.name}, cut to {length:g}"
    return Bought(
        f"screw-{size.name}x{length:g}",
        what,
        Role.SCREW,
        length + head,
        across,
        size.screw,
        head,
        size.socket,
    )


def tapped(size: PinSize, boss: float, at: complex) -> Bore:
    return Bore(size.screw, boss, at, fit=size.name)


def bar(centre: complex, axis: complex, length: float, width: float) -> Loop:
    corners = (complex(x * length, y * width) / 2 for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1)))
    return Loop(tuple(centre + axis * corner for corner in corners), (0.0,) * 4)
