"""A shaft of discs on two screws, which key its plates together. Nuts set its end play.

From the front, each rider has a thrust disc and a journal disc, clamped by a nut on each screw. A collar
lies over those nuts, against the rider's back. Behind it, a second thrust disc is held at the right play by
a nut on each screw. A second nut, or whatever is clamped against it, locks that one.
"""

import math
from collections.abc import Mapping, Sequence

from ...parts.cut import Cut
from ...parts.pieces import Item, Piece
from ...parts.roles import Role
from ...shop.materials import material
from ..joint import Fit, Tiers
from ..key_screw import KeyScrew, nut_radius
from ..keyed_shaft import KeyedShaft
from ..two_screw_shaft import TwoScrewShaft
from .column import HOLDING, NUTS, Column, Threaded, from_last_plate

# A collar's pocket is this much wider than the corners of its nut, in mm.
POCKET_FIT = 0.4


class BoltedShaft(Threaded, TwoScrewShaft):
    @property
    def radius(self) -> float:
        return self.hardware.journal_radius

    @property
    def thrust_radius(self) -> float:
        return self.hardware.thrust_radius

    @property
    def fit(self) -> Fit:
        return Fit(self.radius, self.shop.clearance / 2, material(self.shop.material).friction)

    @property
    def running_share(self) -> float:
        """A journal disc has no thread."""
        return 1.0

    @property
    def _collars(self) -> int:
        """Enough to cover the nuts, with the thinnest sheet."""
        thinnest = self.shop.thickness - self.shop.thickness_error
        return math.ceil(self.hardware.nut.height / thinnest - 1e-9)

    @property
    def _behind(self) -> float:
        """How far what sets a rider's play stands out from its back."""
        return (self._collars + 1) * self.shop.thickness + self.hardware.nut.height

    def _levels_apart(self, room: float) -> int:
        """The fewest levels between two plates that have this much between them."""
        thickness = self.shop.thickness
        return math.ceil((room + thickness) / (thickness + self.hardware.gap) - 1e-9)

    def host_gaps(self) -> tuple[int, int]:
        return self._levels_apart(self._behind), self._levels_apart(self.shop.thickness)

    def rider_gap(self) -> int:
        return self._levels_apart(self._behind + self.shop.thickness)

    def items(self, tiers: Tiers, levels: Mapping[str, int], nut_up: bool) -> list[Item]:
        """The heads are in front whichever end is asked for, since the play is set from behind."""
        (front, *riders, back), face = self._from_head(tiers, levels, nut_up=False)
        hardware, thickness = self.hardware, tiers.thickness
        nut = hardware.nut
        what = "Thrust disc of a shaft, on each side of its bore"
        thrust = self._disc("thrust", what, self.thrust_radius, self._screw_hole)
        journal = self._disc("journal", "Journal disc of a shaft, in its bore", self.radius, self._screw_hole)
        pocket = nut.across / math.cos(math.pi / 6) + POCKET_FIT
        collar = self._disc("collar", "Collar of a shaft, loose behind its bore", self.thrust_radius, pocket)
        column, depth, beside = Column(), thickness, []
        for rider in riders:
            bore = (levels[front] - levels[rider]) * tiers.pitch
            depth = self._packed(column, depth, bore - thickness)
            column.after(depth, thrust, journal, nut)
            beside.append((rider, self.name))
            depth = column.after(bore + thickness, *[collar] * self._collars, thrust, nut)
        far = (levels[front] - levels[back]) * tiers.pitch
        self._packed(column, depth, far)
        self._fasten(column, 0.0, far + thickness, levels[front] - levels[back] + 1)
        items = []
        for item in column.placed(face, nut_up=False):
            if isinstance(item.part, Cut):
                items.append(item._replace(beside=beside.pop(0)) if item.part is journal else item)
            else:
                items += [item._replace(at=at) for at in self.screws]
        return items

    def _packed(self, column: Column, start: float, end: float) -> float:
        """Clamp or lock what ends at `start`, and give what starts at `end` a seat. Return where that really is."""
        nut = self.hardware.nut
        if end - start >= 2 * nut.height - 1e-9:
            column.after(start, nut)
            column.before(end, nut)
            return end
        if end - start >= nut.height - 1e-9:
            start = column.after(start, nut)
        return column.after(start, *self.hardware.washers(end - start))

    def step_line(self, name: str, piece: Piece, pieces: Sequence[Piece]) -> str | None:
        if piece.is_plate:
            return f"{name}, round the journal disc" if piece.name in self.riders else name
        aside = piece.at - self.centre
        if piece.beside:
            return f"{name}, then {self.hardware.nut.name} (two), tight"
        if abs(aside) < 1e-6:
            return name
        if aside.imag < 0:
            return None
        on_screw = [each for each in pieces if each.is_plate or (each.at - self.centre).imag > -1e-6]
        if piece.part.role not in NUTS:
            return f"{name} (two)"
        if self._is_in_pocket(piece, pieces):
            return None
        return f"{name} (two){from_last_plate(piece, on_screw) or self._how_set(piece, on_screw)}"

    @staticmethod
    def _how_set(nut: Piece, pieces: Sequence[Piece]) -> str:
        """Only a rear thrust disc has a nut straight behind it, apart from the plates and the journals."""
        before = pieces[pieces.index(nut) - 1]
        if before.part.role is Role.ROD:
            return ", as the rods' heads"
        return ", backed off" if before.part.role is Role.PACKING else ", tight"

    @staticmethod
    def _is_in_pocket(nut: Piece, pieces: Sequence[Piece]) -> bool:
        return any(piece.beside and abs(piece.z - nut.top) < 1e-6 for piece in pieces)

    def setting(self, pieces: Sequence[Piece]) -> str:
        return (
            "Use a journal disc that was cut beside its bore, so that the two are equally thick. Tighten the "
            "nuts behind it before the collar goes on: they lie in its two pockets."
        )

    def closing(self, nuts: int) -> str:
        return (
            f"To back the two nuts behind a thrust disc off, close them evenly until the shaft drags, then undo "
            f"both a quarter turn. {HOLDING}"
        )


class MainBoltedShaft(KeyedShaft, BoltedShaft):
    @property
    def key(self) -> KeyScrew:
        return KeyScrew(self, nut_radius(self.size))

    def items(self, tiers: Tiers, levels: Mapping[str, int], nut_up: bool) -> list[Item]:
        return self.key.through(
            super().items(tiers, levels, nut_up), tiers, levels, False, self.hardware.screw
        )

    def step_line(self, name: str, piece: Piece, pieces: Sequence[Piece]) -> str | None:
        if self.key.has(piece):
            return self.key.step_line(name, piece)
        return super().step_line(name, piece, self.key.others(pieces))
