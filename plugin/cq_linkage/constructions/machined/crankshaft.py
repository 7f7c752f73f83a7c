"""The shafts and the crank pins of a built-up crankshaft.

The phase is the angle between a shaft's two keyways, which no way of holding the shaft can change. Each plate's
keyway points at its crank pin, so it may go on either way up. A code steps the seats at both ends.
"""

import cmath
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from linksynth.kinematics.dyads import Pose

from ...parts.bought import Bought, Layer
from ...parts.hull import keyed
from ...parts.machining import Cylinder, Keyway
from ...parts.pieces import Item
from ...parts.profile import Loop, Profile
from ...shop.stock import PinSize, thinner
from ..joint import Bore, Tiers
from .hardware import CODES, HEAD, RELIEF, SEAT_STEP, layers, ring, spacer
from .pins import MachinedPin
from .shaft import MachinedShaft, spans


def _seat(diameter: float, code: int) -> float:
    return round(diameter + SEAT_STEP * code, 6)


def _prefix(code: int) -> str:
    return f"bay{code + 1}-" if code else ""


@dataclass(frozen=True)
class MainShaft(MachinedShaft):
    is_input: bool = field(default=False, kw_only=True)

    @property
    def least_protrusions(self) -> tuple[float, float]:
        """The links of the bay behind pass its circlip and its tail."""
        return self.end.circlip[0] + self._tail, HEAD

    @property
    def seats(self) -> tuple[float, float]:
        """No web goes onto a handle's seat, so that shaft cannot stand in for another."""
        behind = CODES if self.is_input and self.hosts[1:] else self.code
        return _seat(self.diameter, behind), _seat(self.diameter, -self.code)

    def turn_in(self, plate: str) -> complex:
        return self.aim

    def bores_in_host(self, plate: str, width: float | None) -> list[Bore]:
        (bore,), seat = self.clamped_bores(width), self.seats[plate == self.hosts[-1]]
        wide, _, _, deep = self.end.key
        return [bore._replace(diameter=seat, keyway=(wide, round(deep - (seat - self.diameter) / 2, 6)))]

    def _way(self, is_behind: bool) -> Pose:
        """Of a keyway, as the front plate lies."""
        return Pose(0j, self.aim * cmath.rect(1, -math.radians(self.lead)) if is_behind else self.aim)

    def _key(self, length: float) -> Bought:
        """As it lies in its plate."""
        key = super()._key(length)
        (layer,) = key.layers
        return replace(key, layers=(layer._replace(profile=layer.profile.placed(Pose(0j, self.aim))),))

    def _shaft(self, length: float, clip: float, keys: list[tuple[float, float]]) -> Bought:
        shaft = super()._shaft(length, clip, keys)
        assert shaft.turned
        (rear, front), (width, _, depth, _) = self.seats, self.end.key
        (start, run), (plate, _) = keys
        wide_to = start + run - RELIEF if rear != self.diameter else start
        thin_from = plate - RELIEF if self.code else length

        def across(z: float) -> float:
            return rear if start < z < wide_to else front if z > thin_from else self.diameter

        def deep(z: float) -> float:
            return round(depth + (across(z) - self.diameter) / 2, 6)

        shape = []
        for layer in shaft.layers:
            cuts = [z for z in (wide_to, thin_from) if layer.bottom < z < layer.top]
            for low, high in spans([layer.bottom, *cuts, layer.top]):
                z, outline = (low + high) / 2, layer.profile.outline
                if any(at < z < at + long for at, long in keys):
                    outline = keyed(0j, across(z), width, -deep(z)).placed(self._way(z < plate))
                elif across(z) != self.diameter:
                    outline = Loop.circle(0j, across(z) / 2)
                shape.append(Layer(Profile(outline, layer.profile.holes), low, high))
        tail, groove, body = shaft.turned.steps
        runs = spans([length - body.length, *(z for z in (wide_to, thin_from) if z > start), length])
        steps = (Cylinder(across((low + high) / 2), round(high - low, 6), "h6") for low, high in runs)
        keyways: list[Keyway] = [way._replace(depth=deep(way.start + RELIEF)) for way in shaft.turned.keyways]
        keyways[0] = keyways[0]._replace(turn=-self.lead % 360)
        what = shaft.description
        if self.lead:
            what += f"; front keyway {self.lead:g}° counter-clockwise of the rear one, seen from the front"
        if rear != self.diameter:
            what += f"; seats of {rear:g} behind and {front:g} in front"
        kind = "" if not self.hosts[1:] else "handle-" if self.is_input else "main-"
        return replace(
            shaft,
            name=f"{_prefix(self.code)}{kind}{shaft.name}",
            description=what,
            layers=tuple(shape),
            turned=shaft.turned._replace(steps=(tail, groove, *steps), keyways=tuple(keyways)),
        )


class MachinedCrankPin(MachinedPin):
    """Its head is behind the crank. With a code, its thread is a size that passes the web's thinner hole."""

    @property
    def codes(self) -> int:
        return min(CODES, 1 + round((self.size.screw - thinner(self.size)[-1].screw) / SEAT_STEP))

    @property
    def least_seat(self) -> float:
        return _seat(self.size.screw, -self.code)

    @property
    def thread(self) -> PinSize:
        return next(each for each in thinner(self.size) if each.screw <= self.least_seat)

    def bores_in_host(self, plate: str, width: float | None) -> list[Bore]:
        seat = _seat(self.size.screw, self.code if plate == self.hosts[0] else -self.code)
        return [bore._replace(diameter=seat) for bore in self.clamped_bores(width)]

    def items(self, tiers: Tiers, levels: Mapping[str, int], nut_up: bool) -> list[Item]:
        items = super().items(tiers, levels, nut_up)
        if not self.code:
            return items
        *column, pin, washer, nut = items
        plain, d = pin.part, self.size.screw
        assert isinstance(plain, Bought)
        assert plain.turned
        rear, front, size = _seat(d, self.code), self.least_seat, self.thread
        head, shank, thread = plain.turned.steps
        wide, thin = tiers.thickness - RELIEF, tiers.thickness + RELIEF
        steps = (
            head,
            Cylinder(rear, wide, "h6", "seat of the crank"),
            shank._replace(length=round(shank.length - wide - thin, 6)),
            Cylinder(front, thin, "h6", "seat of the web"),
            Cylinder(size.screw, thread.length, size.name),
        )
        part = replace(
            plain,
            name=f"{_prefix(self.code)}{plain.name}",
            description=f"Steel crank pin, {d:g} h6 for {shank.length:g}, with seats of {rear:g} and {front:g}, "
            f"then {size.name} for {thread.length:g}; head {head.diameter:g} x {HEAD:g}",
            layers=layers(*((ring(step.diameter), step.length) for step in steps)),
            turned=plain.turned._replace(steps=steps),
        )
        under = spacer(size.screw, self._column, washer.part.height)
        return [
            *column,
            pin._replace(part=part),
            washer._replace(part=under),
            nut._replace(part=size.nut_part()),
        ]
