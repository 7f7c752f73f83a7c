"""The third screw of a main shaft. It stands off both axes, so a plate fits it one way only.

A shaft with a code has a thinner key and a wider journal, so that its web goes with one frame.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ..parts.bought import Bought
from ..parts.cut import Cut
from ..parts.hull import opening
from ..parts.pieces import Item, Piece
from ..parts.profile import Loop, Profile
from ..parts.roles import Role
from ..shop.stock import SCREW_FIT, PinSize, thinner
from .joint import Bore, Joint, Tiers
from .screws import Stock, fastened

# Between the key's hardware and that of the two screws that clamp, in mm.
KEY_ROOM = 0.1
# Each code adds this much to the journal's diameter, in mm. With more codes, the thrust discs would hardly cover it.
JOURNAL_STEP, MOST_CODES = 1.0, 4
KEY_SETTING = (
    "Check each plate's name, and keep its marked face to the front. The third hole then lines up at the right phase, "
    "and at no other."
)


def nut_radius(size: PinSize) -> float:
    return max(size.nut[0] / math.sqrt(3), size.head[0] / 2)


class KeyScrew:
    """`beside` is the radius of what lies on the outer plates, round each screw that clamps."""

    def __init__(self, shaft: Joint, beside: float) -> None:
        self.shaft, size = shaft, shaft.size
        apart = max(beside + nut_radius(size), (size.washer[1] + size.screw + SCREW_FIT) / 2) + KEY_ROOM
        aside = size.screw / 3
        self.at = complex(math.sqrt(apart**2 - (size.key - aside) ** 2), aside)
        sizes = thinner(size)[:MOST_CODES]
        self.codes, self.size = len(sizes), sizes[shaft.code]
        self.bore = Bore(self.size.screw + SCREW_FIT, 0, self.at)

    def widened(self, bore: Bore) -> Bore:
        """The frame's, for the journal of its code."""
        return bore._replace(diameter=bore.diameter + JOURNAL_STEP * self.shaft.code)

    def through(
        self, items: Iterable[Item], tiers: Tiers, levels: Mapping[str, int], nut_up: bool, stock: Stock
    ) -> list[Item]:
        """The shaft's items with a hole in each disc, and then the key, with its screw from `stock`."""
        size = self.size

        def screw(least: float) -> Bought | None:
            """As long as one of the shaft's own size."""
            usual = stock(least)
            if not usual or not self.shaft.code:
                return usual
            return replace(size, lengths=(usual.height - usual.head,)).screw_part(0)

        low, high = (levels[host] * tiers.pitch for host in (self.shaft.hosts[0], self.shaft.hosts[-1]))
        seat = Item(size.washer_part(), low)  # it only marks the lower plate's outer face
        key = fastened([seat], size, nut_up, high + tiers.thickness, screw)
        return [*map(self._pierced, items), *(item._replace(at=self.at) for item in key if item is not seat)]

    def _pierced(self, item: Item) -> Item:
        if not isinstance(item.part, Cut):
            return item
        outline, holes = item.part.profile.outline, item.part.profile.holes
        name, code = item.part.name, self.shaft.code
        if code and item.beside:
            outline, name = Loop.circle(0j, self.shaft.radius + JOURNAL_STEP * code / 2), f"wide-{name}"
        name = f"main{code + 1 if code else ''}-{name}"
        profile = Profile(outline, (*holes, opening(self.at, self.at, self.bore.diameter)))
        return item._replace(part=replace(item.part, name=name, profile=profile))

    def has(self, piece: Piece) -> bool:
        return not piece.is_plate and abs(piece.at - self.shaft.centre - self.at) < 1e-6

    def others(self, pieces: Sequence[Piece]) -> list[Piece]:
        return [piece for piece in pieces if not self.has(piece)]

    @staticmethod
    def step_line(name: str, piece: Piece) -> str:
        if piece.part.role is Role.NUT:
            return f"{name}, on the key, only snug"
        return f"{name}, as the key, through the third hole"
