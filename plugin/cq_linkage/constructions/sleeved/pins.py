"""Pins, studs, posts and knobs.

A rider runs on a sleeve that is a little longer than it is thick. The sleeve stands on a washer, since
it would sink into the sheet.
"""

import math
from collections.abc import Mapping, Sequence
from typing import ClassVar

from ...parts.bought import Bought
from ...parts.cut import Cut
from ...parts.pieces import Item, Piece
from ...parts.roles import Role
from ...shop.stock import BallBearing, ball_bearing, shims, sleeve_lengths
from ..joint import Bore, Fit, Preparation, Tiers
from ..screws import fastened
from .piles import SHEET_ERROR, Clamped, Pile

END_PLAY = (0.15, 0.35)
# A sleeve comes in whole millimetres, so it stands at most this far beyond its riders.
LONGEST_OVERRUN = 1 + END_PLAY[0]
# A hand needs at least this much of a knob, in mm.
KNOB_LENGTH = 15.0
# A small ball bearing's radial play in mm, and its friction as if it slid on its outside. Both are typical.
BEARING_PLAY = 0.005
BEARING_FRICTION = 0.002


class SleevedPin(Clamped):
    """With no riders it is a post."""

    loose_journal: ClassVar[str] = "sleeve"

    def clamped_bores(self, width: float | None) -> list[Bore]:
        return [Bore(self._screw_hole, self._boss(width))]

    def running_bore(self, width: float | None) -> Bore:
        return Bore(self._sleeve_hole, self._boss(width))

    @property
    def radius(self) -> float:
        return self.size.radius

    @property
    def fit(self) -> Fit:
        return self._plain_fit(self.size.sleeve[1] / 2)

    def items(self, tiers: Tiers, levels: Mapping[str, int], nut_up: bool) -> list[Item]:
        hosts = sorted(levels[host] for host in self.hosts)
        riders = [levels[rider] for rider in self.riders]
        in_front = sorted(level - hosts[-1] for level in riders if level > hosts[-1])
        behind = sorted(hosts[0] - level for level in riders if level < hosts[0])
        faces = [level * tiers.pitch + tiers.thickness for level in hosts]
        items = self._back(tiers, behind).below(hosts[0] * tiers.pitch)
        items += self._side(tiers, in_front).above(faces[-1])
        for face, low, high in zip(faces, hosts, hosts[1:], strict=False):
            items += self._spacers(tiers, high - low - 1).above(face)
        return fastened(items, self.size, nut_up)

    def step_line(self, name: str, piece: Piece, pieces: Sequence[Piece]) -> str | None:
        sleeves = (other for other in pieces if other is not piece and other.part.role is Role.SLEEVE)
        on_sleeve = any(sleeve.z - 1e-6 < piece.z and piece.top < sleeve.top + 1e-6 for sleeve in sleeves)
        return f"{name}, on the sleeve" if on_sleeve else name

    def setting(self, pieces: Sequence[Piece]) -> str:
        if not self.riders:
            return ""
        loose = f"{self.size.sleeve[1]:g} x {self.size.shim:g}"
        on_sleeve = (isinstance(p.part, Bought) and p.part.bore == self.size.sleeve[1] for p in pieces)
        cure = (
            f"leave out a {loose} shim" if any(on_sleeve) else "sand the running plate thinner round its hole"
        )
        return f"First check that the sleeve stands at least 0.1 mm proud of all that runs on it: if not, {cure}."

    def _back(self, tiers: Tiers, riders: list[int]) -> Pile:
        return self._side(tiers, riders)

    def _side(self, tiers: Tiers, riders: list[int]) -> Pile:
        """One side of the host, with riders at these many levels from it."""
        return self._running(tiers, riders) if riders else Pile().add(self.size.washer_part())

    def _running(self, tiers: Tiers, riders: list[int]) -> Pile:
        size, pile = self.size, self._spacers(tiers, riders[0] - 1)
        collar = self._disc("collar", "Collar, loose on a sleeve", 2 * size.radius, self._sleeve_hole)
        foot = pile.top
        for level in range(riders[0], riders[-1] + 1):
            if level > riders[0]:
                pile.add(*shims(size.sleeve[1], size.shim, tiers.gap, tiers.gap))
            if level in riders:
                pile.top += tiers.thickness
            else:
                pile.add(collar)
        return self._sleeved(pile, foot)

    @property
    def _ring(self) -> Cut:
        return self._disc("ring", "Packing ring, clamped on a screw", 2 * self.size.radius, self._screw_hole)

    def _spacers(self, tiers: Tiers, skipped: int) -> Pile:
        filling = self._gap_filling(tiers)
        pile = Pile().add(*filling)
        for _ in range(skipped):
            pile.add(self._ring, *filling)
        return pile

    def _sleeved(self, pile: Pile, foot: float) -> Pile:
        """Put a sleeve through all that lies above `foot`, shim it to its end play, and cap it."""
        size, held = self.size, pile.top - foot
        length = math.ceil(held + END_PLAY[0] - 1e-9)
        spare = length - held
        pile.add(*shims(size.sleeve[1], size.shim, spare - END_PLAY[1], spare - END_PLAY[0]))
        pile.top = foot
        return pile.add(size.sleeve_part(length), size.washer_part())


class Knob(SleevedPin):
    """Slices of the sheet that turn on a sleeve, behind the handle."""

    @property
    def radius(self) -> float:
        return 1.6 * self.size.radius

    @property
    def face_radii(self) -> tuple[float, ...]:
        return self.radius, self.size.screw / 2

    def _back(self, tiers: Tiers, riders: list[int]) -> Pile:
        slice_ = self._disc("knob", "Slice of the handle's knob", 2 * self.radius, self._sleeve_hole)
        pile = self._spacers(tiers, 0)
        foot = pile.top
        length, count = self._sleeve_and_slices(tiers.thickness)
        pile.add(*[slice_] * count)
        pile.top = foot
        return pile.add(self.size.sleeve_part(length), self.size.washer_part())

    @staticmethod
    def _sleeve_and_slices(thickness: float) -> tuple[int, int]:
        """A stock sleeve with room to spare: a loose knob does no harm, and each slice adds its error."""
        thickest = thickness * (1 + SHEET_ERROR / 3)
        lengths = (length for length in sleeve_lengths() if length >= 20)
        options = ((length, math.floor((length - END_PLAY[0]) / thickest)) for length in lengths)
        return next((length, count) for length, count in options if count * thickness >= KNOB_LENGTH)


class BearingPin(SleevedPin):
    """A ball bearing is pressed into each rider, flush on the host's side. Only the inner rings are clamped."""

    loose_journal: ClassVar[str] = ""

    @property
    def bearing(self) -> BallBearing:
        return ball_bearing(self.shop.bearings[self.name])

    def running_bore(self, width: float | None) -> Bore:
        diameter = self.bearing.diameter
        return Bore(diameter - self.shop.interference, max(diameter / 2 + 4, self._boss(width)))

    @property
    def radius(self) -> float:
        return max(self.size.radius, self.bearing.diameter / 2)

    def rider_gap(self) -> int:
        return math.ceil((self.bearing.width + 0.3) / (self.shop.thickness + self.size.washer[2]))

    @property
    def fit(self) -> Fit:
        return Fit(self.bearing.diameter / 2, BEARING_PLAY, BEARING_FRICTION)

    def setting(self, pieces: Sequence[Piece]) -> str:
        return ""

    def preparations(self, levels: Mapping[str, int], pieces: Sequence[Piece]) -> list[Preparation]:
        found = []
        for rider in self.riders:
            face = "back" if levels[rider] > levels[self.hosts[0]] else "front"
            job = f"{self.bearing.name} into hole {self.name} of {rider}, flush with its {face} face"
            found.append(Preparation("Press the bearings in", "Press on the outer ring only.", job, rider))
        return found

    def step_line(self, name: str, piece: Piece, pieces: Sequence[Piece]) -> str | None:
        if piece.part.role is Role.BEARING:
            return None
        if piece.is_plate and piece.name in self.riders:
            bearing = next(other.part for other in pieces if other.part.role is Role.BEARING)
            return f"{name}, with its {bearing.name}"
        return name

    def _running(self, tiers: Tiers, riders: list[int]) -> Pile:
        size, bearing = self.size, self.bearing
        pile = Pile()
        for _ in range(riders[0] - 1):
            pile.add(*self._gap_filling(tiers), self._ring)
        for level in riders:
            pile.add(*bearing.shims((level - 1) * tiers.pitch + tiers.gap - pile.top))
            pile.add(bearing.part(self.shop.interference))
        recess = max(tiers.thickness - bearing.width, 0)
        return pile.add(*bearing.shims(recess + 0.5), size.washer_part())


class CrankPin(SleevedPin):
    """One clamped column from the crank, through the sleeve, to the web."""

    def host_gaps(self) -> tuple[int, int]:
        """The web stands clear of the sleeve's end and its washer."""
        return 1, 1 + max(self.rider_gap(), math.ceil(LONGEST_OVERRUN / self.shop.thickness))

    def items(self, tiers: Tiers, levels: Mapping[str, int], nut_up: bool) -> list[Item]:
        crank, web = (levels[host] for host in self.hosts)
        pile = self._running(tiers, sorted(levels[rider] - crank for rider in self.riders))
        room, washer = (web - crank) * tiers.pitch - tiers.thickness, self.size.washer_part()
        while room - pile.top > tiers.thickness + washer.height - 1e-9:
            pile.add(self._ring, washer)
        pile.add(*[washer] * math.floor((room - pile.top) / washer.height + 1e-6))
        pile.add(*self.size.small_shims(room - pile.top))
        items = [
            Item(washer, crank * tiers.pitch - washer.height),
            *pile.above(crank * tiers.pitch + tiers.thickness),
            Item(washer, web * tiers.pitch + tiers.thickness),
        ]
        return fastened(items, self.size, nut_up, stock=self.size.hexagon_screw)

    def closing(self, nuts: int) -> str:
        return f"A frame covers its head, so hold that with a thin spanner. {super().closing(nuts)}"


class BearingCrankPin(CrankPin, BearingPin):
    """The same column, through the inner rings."""
