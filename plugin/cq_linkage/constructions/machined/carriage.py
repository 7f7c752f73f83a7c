"""A slide on a bought profile rail.

The rail is screwed to the front of the plate that guides, which is this joint's rider. The carriage is screwed
to the back of the slide, which is its host, on a riser that makes up the height between their levels.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from ...parts.bought import Bought
from ...parts.pieces import Item, Piece
from ...parts.profile import Profile
from ...parts.roles import Role
from ...shop.rolling import USUAL_RAIL, Rail, rail
from ...shop.stock import pin_size
from ..joint import Bore, Fit, Preparation, Tiers, Track
from .hardware import THINNEST, WALL, MachinedJoint, bar, layers, round_holes, screw_into, tapped

# Makers give about 0.004 for the balls. The seals' drag is left out.
RAIL_FRICTION = 0.004
# The rail runs this far past the carriage at each end, and at least this far past its last screw, in mm.
OVERRUN, END = 5.0, 7.5
SCREW_ROOM = 0.4
# Of a socket-head screw (ISO 4762), by its thread. The head is as high as the thread is wide.
CAP_HEADS = {"M3": 5.5, "M4": 7.0, "M5": 8.5}


@dataclass(frozen=True)
class Carriage(MachinedJoint):
    track: Track = field(kw_only=True)

    thrust_name: ClassVar[str] = "rail"

    @property
    def rail(self) -> Rail:
        return rail(self.shop.rail or USUAL_RAIL)

    @property
    def length(self) -> float:
        """Of the rail, to the next 5 mm."""
        return 5.0 * math.ceil((self.track.stroke + self.rail.carriage[0] + 2 * OVERRUN) / 5)

    @property
    def anchor(self) -> complex:
        return self.track.middle

    @property
    def screws(self) -> tuple[complex, ...]:
        along, across, _ = self.rail.holes
        return tuple(
            self.track.own_axis * complex(x * along, y * across) / 2 for x in (-1, 1) for y in (-1, 1)
        )

    @property
    def rail_screws(self) -> list[complex]:
        pitch = self.rail.rail[2]
        spans = math.floor((self.length - 2 * END) / pitch)
        return [self.track.axis * pitch * (n - spans / 2) for n in range(spans + 1)]

    def has_slot_in(self, plate: str) -> bool:
        return False

    def clamped_bores(self, width: float | None) -> list[Bore]:
        size = pin_size(self.rail.screw)
        pad = Bore(0, abs(self.screws[0]) + size.head[0] / 2 + 2)
        return [pad, *(Bore(size.screw + SCREW_ROOM, 0, at) for at in self.screws)]

    def running_bore(self, width: float | None) -> Bore:
        return Bore(0, 0)

    def fixings(self) -> list[Bore]:
        """With plate under the whole rail."""
        boss, end = self.rail.rail[0] / 2 + WALL, self.track.axis * self.length / 2
        screws = [tapped(pin_size(self.rail.rail_screw), boss, at) for at in self.rail_screws]
        return [*screws, Bore(0, boss, -end), Bore(0, boss, end)]

    @property
    def radius(self) -> float:
        return math.hypot(*self.rail.carriage[:2]) / 2

    @property
    def thrust_radius(self) -> float:
        return self.rail.rail[0] / 2

    def footprint(self, thrust: bool) -> Profile:
        if thrust:
            return Profile(bar(self.anchor, self.track.axis, self.length, self.rail.rail[0]))
        return Profile(bar(self.centre, self.track.own_axis, *self.rail.carriage[:2]))

    def thrust_levels(self, tiers: Tiers) -> tuple[int, int]:
        return 0, tiers.levels_for(self.rail.rail[1])

    def host_levels(self, tiers: Tiers) -> tuple[int, int]:
        clear = math.ceil((self.rail.carriage[2] + tiers.thickness) / tiers.pitch - 1e-9)
        return 0, max(clear, self.thrust_levels(tiers)[1] + 1)

    @property
    def least_protrusions(self) -> tuple[float, float]:
        return 0.0, pin_size(self.rail.screw).head[1]

    @property
    def face_radii(self) -> tuple[float, ...]:
        return (pin_size(self.rail.screw).head[0] / 2,)

    @property
    def fit(self) -> Fit:
        """A preloaded carriage has no play."""
        return Fit(self.rail.rail[0] / 2, 0.0, RAIL_FRICTION)

    def items(self, tiers: Tiers, levels: Mapping[str, int], nut_up: bool) -> list[Item]:
        foot = levels[self.riders[0]] * tiers.pitch + tiers.thickness
        back, (_, _, height, under) = levels[self.hosts[0]] * tiers.pitch, self.rail.carriage
        items = [*self._rail(foot), Item(self._carriage(), foot + under)]
        rise = max(round(back - foot - height, 6), 0)
        if rise > THINNEST:
            items.append(Item(self._riser(rise), foot + height))
        screw = screw_into(pin_size(self.rail.screw), tiers.thickness + rise, self.rail.holes[2])
        z = back + tiers.thickness + screw.head - screw.height
        return items + [Item(screw, z, at, flipped=True) for at in self.screws]

    def _rail(self, foot: float) -> list[Item]:
        row, places = self.rail, self.rail_screws
        (width, height, pitch, kg), size, head = row.rail, pin_size(row.rail_screw), CAP_HEADS[row.rail_screw]
        outline, grip = bar(0j, self.track.axis, self.length, width), height - row.sunk
        shape = layers(
            (Profile(outline, round_holes(size.screw + 0.5, places)), grip),
            (Profile(outline, round_holes(head + 0.5, places)), row.sunk),
        )
        first = self.length / 2 - abs(places[0])
        holes = f"{len(places)} holes {pitch:g} apart, the first {first:g} from its end"
        what = f"Profile rail for {row.name}, {self.length:g} long: {holes}"
        part = Bought(
            f"rail-{row.name}x{self.length:g}",
            what,
            Role.RAIL,
            height,
            width,
            layers=shape,
            kg=kg * self.length / 1000,
        )
        button = screw_into(size, grip, self.shop.thickness)
        length = button.height - button.head
        what = button.description.replace("Button-head screw ISO 7380", "Socket-head screw ISO 4762")
        screw = Bought(
            f"socket-{size.name}x{length:g}",
            what,
            Role.SCREW,
            length + size.screw,
            head,
            size.screw,
            size.screw,
            size.socket,
        )
        screws = (Item(screw, foot + grip - length, at, flipped=True, fixed=True) for at in places)
        return [Item(part, foot, fixed=True), *screws]

    def _carriage(self) -> Bought:
        row, axis = self.rail, self.track.own_axis
        (length, width, height, under), (inside, top, _, _), depth = row.carriage, row.rail, row.holes[2]
        block, cheek = bar(0j, axis, length, width), (width - inside) / 2
        cheeks = [
            layers((Profile(bar(side * 1j * axis * (inside + cheek) / 2, axis, length, cheek)), top - under))[
                0
            ]
            for side in (-1, 1)
        ]
        holes = round_holes(pin_size(row.screw).screw, self.screws)
        _, *roof = layers(
            (Profile(block), top - under),
            (Profile(block), max(height - top - depth, 0)),
            (Profile(block, holes), min(depth, height - top)),
        )
        what = f"Carriage {row.name}, with light preload"
        return Bought(
            f"carriage-{row.name}",
            what,
            Role.CARRIAGE,
            height - under,
            width,
            layers=(*roof, *cheeks),
            kg=row.kg,
        )

    def _riser(self, height: float) -> Bought:
        row, hole = self.rail, pin_size(self.rail.screw).screw + SCREW_ROOM
        (along, across, _), width = row.holes, row.carriage[1]
        length = along + 2 * WALL + 2
        profile = Profile(bar(0j, self.track.own_axis, length, width), round_holes(hole, self.screws))
        what = (
            f"Steel riser, {length:g} x {width:g} x {height:g}, with its faces parallel within 0.02: "
            f"four holes of {hole:g}, {along:g} apart along it and {across:g} across"
        )
        return Bought(
            f"riser-{row.name}x{height:g}", what, Role.RISER, height, width, layers=layers((profile, height))
        )

    def preparations(self, levels: Mapping[str, int], pieces: Sequence[Piece]) -> list[Preparation]:
        text = (
            "Keep each carriage on its rail, or its balls may fall out. Screw the rail down loosely, set it true "
            "to its line of holes with a dial gauge, and tighten from the middle outwards."
        )
        job = f"For {self.name}, on {self.riders[0]}: {self.prepared(pieces)}"
        return [Preparation("Fit the rails", text, job, self.riders[0])]

    @property
    def title(self) -> str:
        return f"carriage {self.name}"

    def step_line(self, name: str, piece: Piece, pieces: Sequence[Piece]) -> str | None:
        is_fitted = piece.link != self.link or piece.part.role is Role.CARRIAGE
        return None if is_fitted else name

    def closing(self, nuts: int) -> str:
        return "Square the plate to the rail, and tighten the four screws crosswise."
