"""The stress where a pin bears on a plate, beside what the material can take.

Each limit leaves a factor of about 3 on the load at which the sheet first yields. A metal slot has
none, since it only burnishes there.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from linksynth.words import rough

from ..shop.materials import METALS, material
from ..shop.shop import Shop

SAFETY = 3.0
POISSON = 0.33
# Of a stainless screw of class A2-70, in MPa. Button heads in plain steel are stronger.
SCREW_YIELD = 450.0
# The share of a filament's strength that is left across its layers. Assumed.
ACROSS_LAYERS = 0.5


class SeatStress(NamedTuple):
    plate: str
    pin: str
    seat: str  # "hole", "slot", "boss" or "screw"
    load: float  # N
    stress: float  # MPa
    limit: float

    @property
    def overload(self) -> float:
        """The load over the most that it may be. In a slot, stress goes as the root of the load."""
        return float((self.stress / self.limit) ** (2 if self.seat == "slot" else 1))


def in_hole(plate: str, pin: str, load: float, diameter: float, shop: Shop) -> SeatStress:
    """The load over the pin's projected area."""
    return SeatStress(
        plate,
        pin,
        "hole",
        load,
        load / (diameter * shop.thickness),
        material(shop.material).strength / SAFETY,
    )


def in_slot(plate: str, pin: str, load: float, diameter: float, shop: Shop) -> SeatStress:
    """Hertz's peak pressure under a steel cylinder on a flat, which first yields at 1.67 times the strength."""
    sheet = material(shop.material)
    modulus = 1 / (1 / sheet.modulus + 1 / material("steel").modulus) / (1 - POISSON**2)
    pressure = math.sqrt(2 * load * modulus / (math.pi * diameter * shop.thickness))
    limit = 1.67 * sheet.strength / (1 if shop.material in METALS else math.sqrt(SAFETY))
    return SeatStress(plate, pin, "slot", load, pressure, limit)


def in_boss(plate: str, pin: str, load: float, stress: float, shop: Shop) -> SeatStress:
    """A printed boss that is bent or twisted breaks between two layers."""
    return SeatStress(
        plate, pin, "boss", load, stress, ACROSS_LAYERS * material(shop.material).strength / SAFETY
    )


def in_screw(plate: str, pin: str, load: float, stress: float) -> SeatStress:
    """A bare screw that stands out from its plate bends."""
    return SeatStress(plate, pin, "screw", load, stress, SCREW_YIELD / SAFETY)


class ShortLoad(NamedTuple):
    amount: float
    unit: str  # "N" or "N·m"


def lighter(load: ShortLoad | None, share: float) -> str:
    """`load` is the short form's, if that is all that acts."""
    if load is None:
        return f"Cut the loads, masses and springs to under {100 * share:.2g}% of what they are"
    most = float(f"{abs(load.amount) * share:.2g}")
    return f"Cut the load to under {most:g} {load.unit}"


def overload_warning(
    bearings: Sequence[SeatStress], at_rest: Sequence[SeatStress], load: ShortLoad | None, shop: Shop
) -> str:
    """`at_rest` are the same seats under the load alone. A thicker sheet is heavier, so no help against inertia."""
    worst, steady = (max(each, key=lambda bearing: bearing.overload) for each in (bearings, at_rest))
    remedy = "Lower the speed"
    if steady.overload > 1:
        thicker = math.ceil(steady.overload * 10) / 10
        remedy = lighter(load, 0.96 / steady.overload)
        # Thicker plates would only make a boss or a bare screw longer.
        if not any(bearing.seat in ("boss", "screw") for bearing in at_rest):
            remedy += f", or make the sheet {thicker:g} times as thick"
        elif any(bearing.seat == "screw" for bearing in at_rest) and shop.pin != "M8":
            remedy += ", or try a larger pin"
        remedy += ", and lower the speed" * (worst.overload > 1.1 * steady.overload)
    count = sum(bearing.overload > 1 for bearing in bearings)
    kinds = "holes, slots or bosses" if any(each.seat == "boss" for each in bearings) else "holes or slots"
    if any(each.seat == "screw" for each in bearings):
        kinds = "holes, slots or screws"
    stuff = "its steel" if worst.seat == "screw" else shop.material
    others = f" In all, {count} {kinds} are over their limits." if count > 1 else ""
    return (
        f"{remedy}: the {worst.seat} for {worst.pin} in {worst.plate} bears {rough(worst.stress, ' MPa')}, "
        f"which is over the {rough(worst.limit, ' MPa')} for {stuff}.{others}"
    )
