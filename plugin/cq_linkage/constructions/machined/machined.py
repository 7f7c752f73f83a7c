"""The machined construction."""

from collections.abc import Iterable, Iterator
from typing import ClassVar

from linksynth.errors import InputError
from linksynth.kinematics.chain import FRAME
from linksynth.words import listed

from ...shop.materials import METALS
from ...shop.rolling import follower, follower_pins, pin_bearing, shaft_diameters
from ...shop.stock import CLEAR, PinSize, pin_size
from ..construction import Construction, Room
from ..joint import Bore, Joint, Place, Purpose, Tiers, Track
from .carriage import Carriage
from .crankshaft import MachinedCrankPin, MainShaft
from .hardware import HEAD, WALL
from .pins import END_SPACER, MachinedKnob, MachinedPin, stand_off
from .shaft import MachinedShaft

DRIVES = ("shaft", "handle", "none")
# A thinner plate gives a screw too few threads, in mm.
THINNEST_PLATE = 5.0


class Machined(Construction):
    rolls: ClassVar[bool] = True

    @property
    def room(self) -> Room:
        size = pin_size(self.shop.pin)
        pin = MachinedPin(Purpose.PIN, "A", "crank", 0j, ("crank",), ("coupler",), size, self.shop)
        shaft = MachinedShaft(Purpose.SHAFT, "O", "crank", 0j, ("crank",), (FRAME,), size, self.shop)
        boss, passing = pin.running_bore(None).boss, pin.radius + CLEAR
        crank = shaft.radius + passing
        # The crank's end passes the next fixed pin, which must also stand clear of the housing.
        pivot_room = max(pin.clamped_bores(None)[0].boss + passing, shaft.thrust_radius + passing - crank)
        return Room(pin.radius, boss, boss + passing, crank, pivot_room)

    @property
    def running_hole(self) -> float:
        return pin_bearing(self.shop.pin).diameter

    @property
    def journal(self) -> tuple[str, float]:
        return "bearing", self.running_hole

    def require_spatial(self) -> None:
        raise InputError("Use the sleeved construction for a spatial kit: only a planar one can be machined.")

    def size_at(self, name: str, turns_on_pin: bool) -> PinSize:
        if self.shop.bearings:
            raise InputError(
                f"Take the bearings off {listed(list(self.shop.bearings))}: every machined pin has its own, "
                "which follow from its size in pins."
            )
        size = self.shop.pins.get(name, self.shop.pin)
        # No cam follower is made for a smaller pin.
        return pin_size(size if turns_on_pin or size in follower_pins() else follower_pins()[0])

    def joint(self, place: Place) -> Joint:
        if place.purpose is Purpose.SHAFT:
            return self._checked(MachinedShaft(*place, self.shop, is_yours=place.riders[0] == self.wall))
        return (MachinedKnob if place.purpose is Purpose.KNOB else MachinedPin)(*place, self.shop)

    def main_shaft(self, place: Place) -> Joint:
        """It has a housing even in the user's wall, since every bay's frame is drilled alike."""
        return self._checked(MainShaft(*place, self.shop, is_input=place.riders[0] == FRAME))

    def crank_pin(self, place: Place) -> Joint:
        return MachinedCrankPin(*place, self.shop)

    def _checked(self, shaft: MachinedShaft) -> Joint:
        if self.shop.drive not in DRIVES:
            raise InputError(
                f"Use the drive shaft, and couple your motor to it: "
                f"a machined kit has no fitting for a {self.shop.drive}."
            )
        if not shaft.is_yours and shaft.diameter not in shaft_diameters():
            stock = ", ".join(f"{diameter:g}" for diameter in shaft_diameters())
            raise InputError(
                f"Give shaft as one of {stock} mm: no bearing in the table has a bore of {shaft.diameter:g}."
            )
        if others := shaft.riders[1:]:
            raise InputError(
                f"Give {listed(others)} a pivot apart from {shaft.name}, or use the sleeved construction: "
                "a machined shaft carries only the plates that are keyed to it."
            )
        return shaft

    def carriage(self, place: Place, track: Track) -> Joint:
        return Carriage(*place, self.shop, track=track)

    def spare_bore(self, size: PinSize, width: float | None = None) -> Bore:
        return Bore(size.washer[0], max(size.screw + WALL, (width or 0) / 2))

    def tiers(self, sizes: Iterable[PinSize]) -> Tiers:
        """A pin's head, on its bearing and spacer, passes the flange of a bearing on the next level."""
        thickness, proud = self.shop.thickness, 0.0
        for size in sizes:
            bearing = pin_bearing(size.name)
            proud = max(proud, bearing.flange[1] + stand_off(bearing, thickness))
            if size.name in follower_pins():
                proud = max(proud, (follower(size.name).width - thickness) / 2)
        overhang = proud + END_SPACER + HEAD
        return Tiers(thickness, overhang + proud + CLEAR / 2, overhang)

    def warnings(self) -> Iterator[str]:
        if self.shop.material not in METALS:
            yield f"Use aluminium or steel: {self.shop.material} holds neither a pressed bearing nor a thread for long."
        if self.shop.thickness < THINNEST_PLATE:
            yield (
                f"Use plates of {THINNEST_PLATE:g} mm or more: {self.shop.thickness:g} mm gives the bearings "
                "little seat, and the screws few threads."
            )
