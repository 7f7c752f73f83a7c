"""A shaft of discs, cut from the sheet and clamped between two plates by two screws."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import ClassVar

from linksynth.words import listed

from ...parts.bought import Bought
from ...parts.pieces import Item, Piece
from ...parts.roles import Role
from ...shop.stock import shims
from ..joint import Fit, Tiers
from ..key_screw import KeyScrew
from ..keyed_shaft import KeyedShaft
from ..screws import fastened
from ..two_screw_shaft import TwoScrewShaft
from .piles import SHEET_ERROR, Clamped, Pile

END_PLAY = 0.2
# The end play is set by adding or leaving out shim rings this thick, in mm.
TRIM = 0.2


class DiscShaft(Clamped, TwoScrewShaft):
    # A thrust disc lies between each host and the bore.
    host_gap: ClassVar[int] = 2

    @property
    def radius(self) -> float:
        return self.size.journal[0] / 2

    @property
    def thrust_radius(self) -> float:
        return self.size.journal[1] / 2

    @property
    def fit(self) -> Fit:
        return self._plain_fit(self.radius)

    def items(self, tiers: Tiers, levels: Mapping[str, int], nut_up: bool) -> list[Item]:
        size, thickness, gap, pitch = self.size, tiers.thickness, tiers.gap, tiers.pitch
        low, high = sorted(levels[host] for host in self.hosts)
        riders = {levels[rider]: rider for rider in self.riders}
        what = "Journal disc of a shaft, in its bore or as a spacer"
        journal = self._disc("journal", what, 2 * self.radius, self._screw_hole)
        what = "Thrust disc of a shaft, on each side of its bore"
        thrust = self._disc("thrust", what, 2 * self.thrust_radius, self._screw_hole)
        filling, washer = Pile().add(*self._gap_filling(tiers)), size.washer_part()
        rings = Pile().add(*self._rings(gap - END_PLAY / 2))
        on_axis = []
        on_screw = [Item(washer, low * pitch - washer.height), Item(washer, high * pitch + thickness)]
        for level in range(low, high):
            z = level * pitch
            on_screw += filling.above(z + thickness)
            if level > low and level not in riders:
                on_axis.append(Item(thrust if {level - 1, level + 1} & riders.keys() else journal, z))
            if level in riders:
                on_axis.append(Item(journal, z, beside=(riders[level], self.name)))
                on_axis += rings.below(z - END_PLAY / 2) + rings.above(z + thickness + END_PLAY / 2)
        on_screw = fastened(on_screw, size, nut_up)
        return on_axis + [item._replace(at=at) for at in self.screws for item in on_screw]

    def _rings(self, fill: float) -> list[Bought]:
        """For one side of a bore. Enough of them are thin to make up for the thinnest washers and journal."""
        size = self.size
        count = math.ceil((2 * size.washer_error + SHEET_ERROR) / (2 * TRIM) - 1e-9)
        (trim,) = shims(*size.journal, TRIM, TRIM)
        trim = replace(trim, description=f"{trim.description}: buy twice as many, to set a shaft's end play")
        rest = shims(*size.journal, fill - count * TRIM, fill - count * TRIM)
        return [trim if ring.name == trim.name else ring for ring in rest] + [trim] * count

    def setting(self, pieces: Sequence[Piece]) -> str:
        return (
            "First set the end play by your choice of shim rings, since washers and sheet vary. Pair the washers "
            "by thickness, so that both screws have the same. Take the journal disc that was cut nearest the "
            f"bore, and measure it with the washers on its two sides. Measure {listed(self.riders)} beside its bore, "
            "with its shim rings. The first must be 0.1 to 0.3 mm thicker than the second: add or leave out "
            f"rings of {TRIM:g} mm until it is, or the shaft will clamp solid."
        )

    def step_line(self, name: str, piece: Piece, pieces: Sequence[Piece]) -> str | None:
        if piece.is_plate:
            return f"{name}, round that disc" if piece.name in self.riders else name
        aside = piece.at - self.centre
        if abs(aside) > 1e-6:
            return f"{name} (two)" if aside.imag > 0 else None
        return f"{name}, round the washers" if piece.part.role is Role.SHIM else name


class MainDiscShaft(KeyedShaft, DiscShaft):
    @property
    def key(self) -> KeyScrew:
        return KeyScrew(self, self.size.washer[1] / 2)

    def items(self, tiers: Tiers, levels: Mapping[str, int], nut_up: bool) -> list[Item]:
        return self.key.through(
            super().items(tiers, levels, nut_up), tiers, levels, nut_up, self.size.screw_part
        )

    def step_line(self, name: str, piece: Piece, pieces: Sequence[Piece]) -> str | None:
        if self.key.has(piece):
            return self.key.step_line(name, piece)
        return super().step_line(name, piece, self.key.others(pieces))
