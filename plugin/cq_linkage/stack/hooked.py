"""A spring between two anchors: one on the frame, and one on the output's plate."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from linksynth.analysis.duty import Spring
from linksynth.kinematics.dyads import Pose
from linksynth.kinematics.jet import Floats, Points

from ..constructions.anchor import Anchor
from ..parts.pieces import Piece
from ..parts.profile import xy
from ..parts.roles import Role
from ..parts.spring import Coil
from ..shop.springs import StockSpring


def as_load(stock: StockSpring, screw: float, fixed: complex, link: str, moving: complex) -> Spring:
    """Between the screws' axes. Its initial tension is as if it were that much shorter."""
    length = stock.free_length - screw - stock.initial_tension / stock.rate
    return Spring(
        (fixed.real, fixed.imag), (link, moving.real, moving.imag), rate=stock.rate, free_length=length
    )


class Hooked(NamedTuple):
    """Its axis is at the height `z`."""

    stock: StockSpring
    fixed: Anchor
    moving: Anchor
    z: float
    suffix: str = ""  # of a mirror image's

    @property
    def name(self) -> str:
        return f"spring-{self.stock.name}{self.suffix}"

    @property
    def top(self) -> float:
        return self.z + self.stock.diameter / 2

    def track(self, poses: dict[str, Pose]) -> Any:
        """Its axis at each pose, as lines in plan."""
        return shapely.linestrings(xy(np.stack(self.ends(poses), axis=1)))

    def ends(self, poses: dict[str, Pose]) -> tuple[Points, Points]:
        fixed, moving = (poses[end.link].world(end.centre) for end in (self.fixed, self.moving))
        return np.asarray(fixed + 0 * moving), np.asarray(moving)

    def lengths(self, poses: dict[str, Pose]) -> Floats:
        """Inside its hooks, which bear on the far side of each screw."""
        fixed, moving = self.ends(poses)
        return np.asarray(np.abs(moving - fixed) + self.fixed.size.screw)

    @property
    def load(self) -> Spring:
        return as_load(
            self.stock, self.fixed.size.screw, self.fixed.centre, self.moving.link, self.moving.centre
        )

    def piece(self, poses: dict[str, Pose]) -> Piece:
        """At one pose. It is counted with the frame, since half of it hardly moves and all of it is light."""
        stock, screw = self.stock, self.fixed.size.screw
        fixed, moving = self.ends(poses)
        reach = complex((moving - fixed) / poses[self.fixed.link].axis)
        part = Coil(
            f"spring-{stock.name}",
            stock.description,
            Role.SPRING,
            stock.diameter,
            stock.diameter,
            screw,
            span=abs(reach),
            wire=stock.wire,
            hook=stock.inside - screw / 2,
            wire_volume=stock.wire_volume,
        )
        axis, mount = reach / abs(reach), np.eye(4)
        mount[:2, :2] = [[axis.real, -axis.imag], [axis.imag, axis.real]]
        mount[:2, 3] = self.fixed.centre.real, self.fixed.centre.imag
        return Piece(self.name, part, self.fixed.link, 0j, self.z - stock.diameter / 2, mount=mount)
