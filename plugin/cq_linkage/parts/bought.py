"""Parts that are bought."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from .machining import Turned
from .roles import Role

if TYPE_CHECKING:
    from .profile import Profile  # it loads shapely, which --help does without


class Layer(NamedTuple):
    """A slice of a part that is not round."""

    profile: "Profile"
    bottom: float
    top: float


@dataclass(frozen=True)
class Bought:
    """A round part, standing on z = 0. A screw's or a nut's `across` is its head or its flats."""

    name: str
    description: str
    role: Role
    height: float
    across: float
    bore: float = 0.0  # for a screw, its shank
    head: float = 0.0
    socket: float = 0.0  # a screw with none has a hexagon head, and `across` is over its corners
    more: tuple[float, ...] = ()  # what a rod end, a bracket or a hub needs, as solids.py names it
    layers: tuple[Layer, ...] = ()  # the shape of a part that is no tube
    kg: float = 0.0  # and its mass, if it is not solid steel
    turned: Turned | None = None  # how it is made, if it is not from stock
    included: bool = False  # with another part, so that it is a solid of the assembly but not one to buy


def screw_side(screw: Bought) -> list[tuple[float, float]]:
    """Radii and heights along a screw's outside, from the crown of its head to its tip."""
    rim, shank, head = screw.across / 2, screw.bore / 2, screw.head
    if not screw.socket:
        return [(rim, 0), (rim, head), (shank, head), (shank, screw.height)]
    return [(0.65 * screw.socket, 0), (rim, 0.75 * head), (rim, head), (shank, head), (shank, screw.height)]
