"""Pins, studs, posts and knobs.

A boss stands on the rearmost plate of its joint, whichever link that is. A shoulder fills the levels up to
the next plate, a journal passes through all the rest, and a screw and a washer keep them on. A slot can
carry no boss, and nor can the user's wall or actuator, so there the pin is printed on its own, with a head.
"""

import cmath
import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar

from linksynth.kinematics.dyads import Pose

from ...parts.cut import Boss, Cut, Storey, disc
from ...parts.hull import d_hole, opening
from ...parts.pieces import Item, Part, Piece
from ...parts.profile import Loop
from ...parts.roles import Role
from ...shop.materials import material
from ..joint import LEAST_RIM, Bore, Fit, Joint, Tiers
from .sizes import CODES, FLOAT, LEDGE, WALL, pilot, pin_diameter, pin_radius, retaining_screw

# The thickness of a loose pin's head, and the length of a knob, in mm.
HEAD = 2.0
GRIP = 18.0


@dataclass(frozen=True)
class PrintedPin(Joint):
    wall: str = field(default="", kw_only=True)

    packing: ClassVar[str] = "collars"
    section_note: ClassVar[str] = "A screw is drawn at the size of the hole in which it forms its thread."

    @property
    def diameter(self) -> float:
        """Of the journal."""
        return pin_diameter(self.size)

    @property
    def radius(self) -> float:
        return pin_radius(self.size)

    def clamped_bores(self, width: float | None) -> list[Bore]:
        """Any plate may turn out to be the rearmost, so each is planned with room for the journal."""
        bore = self.running_bore(width)
        return [bore._replace(diameter=self.diameter + self._push_fit) if self.wall in self.hosts else bore]

    def running_bore(self, width: float | None) -> Bore:
        hole = self.diameter + self.shop.clearance
        boss = self.diameter / 2 + WALL if width is None else width / 2
        return Bore(hole, max(boss, hole / 2 + LEAST_RIM))

    @property
    def least_protrusion(self) -> float:
        return 0.0

    @property
    def least_protrusions(self) -> tuple[float, float]:
        return 0.0, max(self._proud, 0) + self._retainer.height + self.size.head[1]

    @property
    def face_radii(self) -> tuple[float, ...]:
        return self.size.washer[1] / 2, self.size.head[0] / 2

    @property
    def fit(self) -> Fit:
        return Fit(self.diameter / 2, self.shop.clearance / 2, material(self.shop.material).friction)

    @property
    def held_width(self) -> float:
        return self.diameter

    def items(self, tiers: Tiers, levels: Mapping[str, int], nut_up: bool) -> list[Item]:
        backs = self._backs(tiers, levels)
        washer, screw = self._retainer, retaining_screw(self.size, tiers.thickness)
        seat = backs[-1] + tiers.thickness + max(self._proud, 0)
        screw_top = seat + washer.height + screw.head
        items = [Item(washer, seat), Item(screw, screw_top - screw.height, flipped=True)]
        if self._carrier(levels):
            return items + self._collars(tiers, backs[1:])
        return [*items, self._loose_pin(tiers, backs), *self._collars(tiers, backs)]

    def formed(self, part: Cut, plate: str, at: complex, tiers: Tiers, levels: Mapping[str, int]) -> Cut:
        carrier = self._carrier(levels)
        if plate == carrier:
            boss = Boss(self.name, at, self._storeys(tiers, self._backs(tiers, levels)), pilot(self.size))
            return replace(part.with_hole(at, opening(at, at, boss.bore)), bosses=(*part.bosses, boss))
        if plate in self.hosts and (hole := self._held_hole(at, is_loose=carrier is None)):
            return part.with_hole(at, hole)
        return part

    def root_stress(self, load: float, torque: float, tiers: Tiers, levels: Mapping[str, int]) -> float:
        """The whole load on the frontmost plate, bending the journal and the shoulder each at its foot."""
        first, second, *_ = backs = self._backs(tiers, levels)
        middle = backs[-1] + tiers.thickness / 2
        foot = first + tiers.thickness
        if not self._carrier(levels):
            return load * (middle - foot) / self._modulus(self.diameter)
        in_journal = load * (middle - second + FLOAT) / self._modulus(self.diameter)
        return max(in_journal, load * (middle - foot) / self._modulus(self.diameter + 2 * LEDGE))

    def step_line(self, name: str, piece: Piece, pieces: Sequence[Piece]) -> str | None:
        return name

    def closing(self, nuts: int) -> str:
        return "Stop when the washer is tight on the end of its boss, and check that the joint moves freely."

    @property
    def _retainer(self) -> Part:
        """What the screw's head holds over the frontmost plate."""
        return self.size.washer_part()

    @property
    def _proud(self) -> float:
        """How far the journal stands out of the frontmost plate."""
        return FLOAT + self.shop.thickness_error

    @property
    def _float(self) -> float:
        return FLOAT

    @property
    def _push_fit(self) -> float:
        return self.shop.clearance / 2

    def _modulus(self, diameter: float) -> float:
        """Of the section in bending, in mm³. The screw is not counted."""
        return math.pi * (diameter**4 - self.size.screw**4) / (32 * diameter)

    def _backs(self, tiers: Tiers, levels: Mapping[str, int]) -> list[float]:
        """The height of each plate's back face, from the rearmost."""
        return sorted(levels[plate] * tiers.pitch for plate in self.plates)

    def _carrier(self, levels: Mapping[str, int]) -> str | None:
        """The plate that the boss is part of."""
        rearmost = min(self.plates, key=levels.__getitem__)
        return None if rearmost in (self.wall, *self.eyes) or self.has_slot_in(rearmost) else rearmost

    def _held_hole(self, at: complex, is_loose: bool) -> Loop | None:
        """What a host has in place of a running hole, if it is not to turn."""
        has_slots = any(map(self.has_slot_in, self.riders))
        return opening(at, at, self.diameter + self._push_fit) if is_loose and has_slots else None

    def _storeys(self, tiers: Tiers, backs: list[float]) -> tuple[Storey, ...]:
        ledge = backs[1] - self._float
        shoulder = Storey.round(self.diameter + 2 * LEDGE, ledge - backs[0] - tiers.thickness)
        return shoulder, Storey.round(self.diameter, backs[-1] + tiers.thickness + self._proud - ledge)

    def _loose_pin(self, tiers: Tiers, backs: list[float]) -> Item:
        return self._headed("pin", "Loose pin, where no boss can stand", HEAD, tiers, backs)

    def _headed(self, name: str, what: str, head: float, tiers: Tiers, backs: list[float]) -> Item:
        foot, bore = backs[0] - self._float, pilot(self.size)
        journal = Storey.round(self.diameter, backs[-1] + tiers.thickness + self._proud - foot)
        name = f"{name}-{self.diameter:g}x{journal.height:g}"
        bosses = (Boss("", 0j, (journal,), bore),)
        part = Cut(name, what, disc(2 * self.radius, bore, (0j,)), head, role=Role.PACKING, bosses=bosses)
        return Item(part, foot - head)

    def _collars(self, tiers: Tiers, backs: list[float]) -> list[Item]:
        """One between each two plates on the journal that are not neighbours."""
        profile = disc(self.diameter + 2 * LEDGE, self.diameter + self.shop.clearance, (0j,))
        collars = []
        for behind, ahead in itertools.pairwise(backs):
            if ahead - behind > 1.5 * tiers.pitch:
                height = round(ahead - behind - tiers.thickness - 2 * self._float, 6)
                name = f"collar-{self.diameter:g}x{height:g}"
                collar = Cut(name, "Collar, loose on a journal", profile, height, role=Role.PACKING)
                collars.append(Item(collar, behind + tiers.thickness + self._float))
        return collars


class PrintedPost(PrintedPin):
    """Its journal stops short, so that the screw clamps the plates on the shoulder."""

    @property
    def _proud(self) -> float:
        return -super()._proud

    @property
    def _float(self) -> float:
        return 0.0

    def _held_hole(self, at: complex, is_loose: bool) -> Loop | None:
        return opening(at, at, self.diameter + self._push_fit)

    def closing(self, nuts: int) -> str:
        return "Stop when the plate is held firmly."


class PrintedCrankPin(PrintedPin):
    """It stands on the crank, and the web is a push fit on its end. Play there would be lost phase.

    With a code its end has a flat, which faces a way that is the code's own.
    """

    @property
    def codes(self) -> int:
        return CODES

    def _tip(self, at: complex, slack: float) -> Loop:
        """As a hole. Stepping by seven puts the first few codes far apart."""
        across, way = self.diameter + slack, cmath.rect(1, math.tau * 7 * self.code / CODES)
        return d_hole(0j, across, across - self.diameter / 7).placed(Pose(at, way))

    def _held_hole(self, at: complex, is_loose: bool) -> Loop | None:
        return self._tip(at, self._push_fit) if self.code else opening(at, at, self.diameter + self._push_fit)

    def _storeys(self, tiers: Tiers, backs: list[float]) -> tuple[Storey, ...]:
        shoulder, journal = super()._storeys(tiers, backs)
        if not self.code:
            return shoulder, journal
        tip = Storey(self._tip(0j, 0).reversed(), round(tiers.thickness + self._proud + FLOAT, 6))
        return shoulder, Storey.round(self.diameter, journal.height - tip.height), tip

    def closing(self, nuts: int) -> str:
        return "Stop when the washer is tight on the end of its boss, and check that the links move freely."


class PrintedKnob(PrintedPin):
    """A loose pin whose head is the grip. It turns in the handle."""

    @property
    def radius(self) -> float:
        return 1.6 * self.size.radius

    def _carrier(self, levels: Mapping[str, int]) -> str | None:
        return None

    def _loose_pin(self, tiers: Tiers, backs: list[float]) -> Item:
        return self._headed("knob", "Knob, which turns in the handle", GRIP, tiers, backs)
