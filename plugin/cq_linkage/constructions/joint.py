"""What every joint tells the rest of a kit: its holes, its room, its pieces, its play and its steps."""

import cmath
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import ClassVar, NamedTuple

from ..parts.cut import Cut
from ..parts.pieces import Item, Piece
from ..parts.profile import Profile
from ..shop.shop import Shop
from ..shop.stock import PinSize

# The least material that an edit or a narrow link may leave round a hole, in mm.
LEAST_RIM = 1.5


class Purpose(StrEnum):
    """What the linkage needs of a joint, however it is made."""

    PIN = "pin"  # plates turn or slide on it
    SHAFT = "shaft"  # it keys two plates of one link together, through a frame
    STUD = "stud"  # one of two that a slide runs on, or its one carriage
    POST = "post"  # it holds two plates apart
    KNOB = "knob"
    ANCHOR = "anchor"  # a spring hooks on it


class Place(NamedTuple):
    """Where a joint is wanted. It moves with `link`, and `centre` is in that link's coordinates.

    It is clamped to its `hosts`, and its `riders` run on it. A shaft's hosts are its lower plate and
    then its upper, or the upper alone, and its first rider is its frame.
    """

    purpose: Purpose
    name: str
    link: str
    centre: complex
    hosts: tuple[str, ...]
    riders: tuple[str, ...]
    size: PinSize


class Track(NamedTuple):
    """Where a carriage runs, in the coordinates of its rider; but `own_axis` is in its host's."""

    middle: complex
    axis: complex
    own_axis: complex
    stroke: float


class Tiers(NamedTuple):
    """Plates lie on whole levels, with `gap` between two neighbours."""

    thickness: float
    gap: float
    overhang: float = 0.0  # how far a screw's end may stand into the gap beyond the levels that it takes

    @property
    def pitch(self) -> float:
        return self.thickness + self.gap

    def levels_for(self, height: float) -> int:
        return max(math.ceil((height - self.overhang) / self.pitch - 1e-9), 0)


class Bore(NamedTuple):
    """A round hole, `at` from its joint's centre, and the radius of plate that it needs round it."""

    diameter: float
    boss: float
    at: complex = 0j
    fit: str = ""  # a class of ISO 286, such as H7, or a thread, such as M6
    keyway: tuple[float, float] | None = None  # its width, and its depth beyond the rim, towards +x


class Fit(NamedTuple):
    """How a rider bears on its joint."""

    radius: float
    play: float  # radial
    friction: float


class Preparation(NamedTuple):
    """Work on single plates, before any is joined. Jobs with one title share a step."""

    title: str
    text: str
    job: str
    plate: str


@dataclass(frozen=True)
class Joint(ABC):
    """A Place, as one construction makes it. Levels are by plate, and heights are in mm."""

    purpose: Purpose
    name: str
    link: str
    centre: complex
    hosts: tuple[str, ...]
    riders: tuple[str, ...]
    size: PinSize
    shop: Shop = field(compare=False, repr=False)
    slotted: tuple[str, ...] = field(default=(), kw_only=True)  # the riders along which a pin slides
    eyes: tuple[str, ...] = field(default=(), kw_only=True)  # the riders that are the user's actuator
    # How far a main shaft's upper host is turned counter-clockwise from its lower. Its items turn with the upper.
    lead: float = field(default=0.0, kw_only=True)
    # From a main shaft towards the crank pin.
    aim: complex = field(default=1, kw_only=True)
    # Which of its `codes` a main shaft or a crank pin is made in. The plain one is 0.
    code: int = field(default=0, kw_only=True)

    # The fewest levels from each of a shaft's hosts to a rider.
    host_gap: ClassVar[int] = 1
    # How much of its screw's length touches a clamped plate, for the stress there.
    bearing_share: ClassVar[float] = 1.0
    # For the steps: what a rider runs on, if that is a loose part; and what fills the levels between plates.
    loose_journal: ClassVar[str] = ""
    packing: ClassVar[str] = "spacers"
    thrust_name: ClassVar[str] = "thrust discs"
    # For the drawing: how its section is cut, if that is not plain.
    section_note: ClassVar[str] = ""

    @property
    def plates(self) -> tuple[str, ...]:
        return self.hosts + self.riders

    @property
    def title(self) -> str:
        return "the knob" if self.purpose is Purpose.KNOB else f"{self.purpose} {self.name}"

    @property
    def screws(self) -> tuple[complex, ...]:
        """Where each is, from the centre."""
        return (0j,)

    @property
    def codes(self) -> int:
        """In how many shapes it can be made, such that the plates of a set fit only their own."""
        return 1

    def turn_in(self, plate: str) -> complex:
        """The direction of its own x axis in one of its hosts."""
        return cmath.rect(1, math.radians(self.lead)) if self.lead and plate != self.hosts[-1] else 1

    def has_slot_in(self, plate: str) -> bool:
        return plate in (self.riders if self.purpose is Purpose.STUD else self.slotted)

    @abstractmethod
    def clamped_bores(self, width: float | None) -> list[Bore]:
        """In each host. `width` is that of its link, if the user has set one."""

    def bores_in_host(self, plate: str, width: float | None) -> list[Bore]:
        """The clamped bores of one host, where they differ."""
        return self.clamped_bores(width)

    @abstractmethod
    def running_bore(self, width: float | None) -> Bore:
        """In each rider. Where the joint slides along the rider, this is drawn out to a slot."""

    def bore_in(self, plate: str, width: float | None) -> Bore:
        """The running bore of one rider, where they differ."""
        return self.running_bore(width)

    def fixings(self) -> list[Bore]:
        """In its first rider, about its `anchor`, for the parts that stay with that plate."""
        return []

    @property
    def anchor(self) -> complex | None:
        """In its first rider's coordinates. None for the hole in which it runs there."""
        return None

    def footprint(self, thrust: bool) -> Profile | None:
        """Its room in plan, if that is not round: on its own link, or for its thrust on its first rider."""
        return None

    @property
    @abstractmethod
    def radius(self) -> float:
        """Of the cylinder that holds it, between its plates and beyond them."""

    @property
    def thrust_radius(self) -> float:
        """Of anything wider than that, on the level to each side of a rider; or 0."""
        return 0.0

    @property
    @abstractmethod
    def least_protrusion(self) -> float:
        """How far the shorter of its two ends must stand out from the outermost plate."""

    @property
    def least_protrusions(self) -> tuple[float, float]:
        """The same, behind and in front, for a joint that is never turned end for end."""
        return self.least_protrusion, self.least_protrusion

    def host_gaps(self) -> tuple[int, int]:
        """The fewest levels to a rider from a shaft's lower host, and from its upper."""
        return self.host_gap, self.host_gap

    def host_levels(self, tiers: Tiers) -> tuple[int, int]:
        """The same, where that depends on the kit's tiers."""
        return self.host_gaps()

    def thrust_levels(self, tiers: Tiers) -> tuple[int, int]:
        """How many levels its `thrust_radius` takes behind a rider, and in front."""
        return 1, 1

    def rider_gap(self) -> int:
        """The fewest levels between two riders."""
        return 1

    @abstractmethod
    def items(self, tiers: Tiers, levels: Mapping[str, int], nut_up: bool) -> list[Item]:
        """All its parts, but for its plates."""

    @property
    @abstractmethod
    def face_radii(self) -> tuple[float, ...]:
        """The circles that show round each screw from the front."""

    @property
    @abstractmethod
    def fit(self) -> Fit: ...

    @property
    def running_share(self) -> float:
        """How much of its journal's length touches a rider."""
        return self.bearing_share

    @property
    def held_width(self) -> float:
        """Of what bears on a host, for the stress there."""
        return self.size.screw * self.bearing_share

    @property
    def key_play(self) -> float:
        """How far a shaft's hosts can be turned from their phase before it is tightened, in radians."""
        return 0.0

    def screw_load(self, load: float, torque: float) -> float:
        """What each screw bears in a host, in N, under the joint's load and the torque through it."""
        return load

    def formed(self, part: Cut, plate: str, at: complex, tiers: Tiers, levels: Mapping[str, int]) -> Cut:
        """One of its plates, with whatever of the joint is part of it. `at` is its hole there."""
        return part

    def root_stress(self, load: float, torque: float, tiers: Tiers, levels: Mapping[str, int]) -> float:
        """The stress in MPa across the layers of a printed boss, under N and N·mm; or 0 if it has none."""
        return 0.0

    def screw_stress(self, load: float, tiers: Tiers, levels: Mapping[str, int]) -> float:
        """The stress in MPa in a screw that a load in N bends; or 0 if what is clamped on it takes the bending."""
        return 0.0

    def preparations(self, levels: Mapping[str, int], pieces: Sequence[Piece]) -> list[Preparation]:
        """They name each of its `pieces` that `step_line` leaves out."""
        return []

    def setting(self, pieces: Sequence[Piece]) -> str:
        """What to check or choose before its `pieces` go on, since real stock varies."""
        return ""

    @abstractmethod
    def step_line(self, name: str, piece: Piece, pieces: Sequence[Piece]) -> str | None:
        """How the steps list one of the joint's `pieces`, or None if another line speaks for it."""

    @abstractmethod
    def closing(self, nuts: int) -> str:
        """How it is set, once everything is on it."""
