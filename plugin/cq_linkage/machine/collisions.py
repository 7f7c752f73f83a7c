"""Whether a user's solid hits anything, through the whole motion.

Nothing moves along z. So two solids are cut into slices at the heights where either changes, and each pair
of slices is swept in plan. A slice counts as its whole shadow, so a sloping face errs on the safe side.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import cadquery as cq
import numpy as np
import shapely

from linksynth.errors import InfeasibleError
from linksynth.kinematics.chain import FRAME, Chain
from linksynth.kinematics.dyads import Pose
from linksynth.kinematics.jet import Floats, Points

from ..parts.pieces import Piece
from ..parts.profile import complex_points, xy
from ..parts.solids import solid
from .size import standing

# Parts that overlap by no more than this only touch, in mm; and the same for a volume, in mm³.
TOUCH = 0.03
NO_VOLUME = 1e-3
# Where two parts come near, neither moves further than this between two trials, in mm.
FINE_STEP = 0.1
MOST_SLICES = 12


class _Hit(NamedTuple):
    angle: float
    name: str


@dataclass(frozen=True, eq=False)
class SweptMotion:
    """The inputs to try, and the pose of each piece's link at any of them."""

    chain: Chain
    angles: Floats
    poses: Callable[[Floats], Mapping[str, Pose]]

    @cached_property
    def throughout(self) -> Mapping[str, Pose]:
        """At all of its inputs, which every pair of pieces asks for."""
        return self.poses(self.angles)


class _Lump:
    """A piece's solid, in its link's coordinates."""

    def __init__(self, piece: Piece) -> None:
        self.piece = piece
        self._slices: dict[tuple[float, float], Any] = {}

    @cached_property
    def shape(self) -> cq.Shape:
        piece = self.piece
        z, turn = (piece.top, 180) if piece.flipped else (piece.z, 0)
        return solid(piece.part).copy().moved(cq.Location((piece.at.real, piece.at.imag, z), (1, 0, 0), turn))

    @cached_property
    def box(self) -> Any:
        box = self.shape.BoundingBox()
        return shapely.box(box.xmin, box.ymin, box.xmax, box.ymax)

    @cached_property
    def heights(self) -> set[float]:
        return {round(corner.Z, 3) for corner in self.shape.Vertices()}

    def shadow(self, low: float, high: float) -> Any:
        """Of what lies between two heights."""
        if (low, high) not in self._slices:
            left, bottom, right, top = self.box.buffer(1).bounds
            slab = cq.Solid.makeBox(right - left, top - bottom, high - low, (left, bottom, low))
            self._slices[low, high] = _shadow(self.shape.intersect(slab))
        return self._slices[low, high]


def require_clear(own: Piece, others: Iterable[Piece], motion: SweptMotion, wall: Piece | None) -> None:
    """Refuse with the first thing that it hits. A `wall` may reach anywhere, so no moving part may enter it."""
    lump, hits, start = _Lump(own), [], float(motion.angles[0])
    if wall and own.link != FRAME and own.z < wall.top - 1e-3 and own.top > wall.z + 1e-3:
        hits.append(_Hit(start, "the wall"))
    for piece in (piece for piece in others if _share_heights(own, piece)):
        other = _Lump(piece)
        if piece.link != own.link:
            hits += [_Hit(angle, _title(piece)) for angle in _meetings(lump, other, motion)]
        elif lump.box.intersects(other.box) and lump.shape.intersect(other.shape).Volume() > NO_VOLUME:
            raise InfeasibleError(
                f"Move or trim {own.name}: it overlaps {_title(piece)}, on its own link, "
                f"at every {motion.chain.drive.quantity}."
            )
    if hits:
        first = min(hits, key=lambda hit: hit.angle)
        raise InfeasibleError(
            f"Move or trim {own.name}: it hits {first.name} with {standing(motion.chain, first.angle)}."
        )


def _title(piece: Piece) -> str:
    return f"{piece.name} of {piece.joint}" if piece.joint else piece.name


def _shared_heights(first: Piece, second: Piece) -> tuple[float, float]:
    lows, highs = zip(first.heights, second.heights, strict=True)
    return max(lows), min(highs)


def _share_heights(first: Piece, second: Piece) -> bool:
    low, high = _shared_heights(first, second)
    return high - low > 1e-3


def _meetings(own: _Lump, other: _Lump, motion: SweptMotion) -> Iterable[float]:
    """The first crank angle at which each pair of slices overlaps."""
    links = own.piece.link, other.piece.link
    if not _near(own.box, other.box, links, motion).size:
        return
    low, high = _shared_heights(own.piece, other.piece)
    steps = sorted(z for z in own.heights | other.heights if low + 0.01 < z < high - 0.01)
    steps = steps[:: math.ceil((len(steps) + 1) / MOST_SLICES)]
    for bottom, top in itertools.pairwise([low, *steps, high]):
        # Just inside, so that a face on the boundary counts only for the slice that it belongs to.
        inset = min(1e-3, (top - bottom) / 4)
        ours, theirs = (lump.shadow(bottom + inset, top - inset) for lump in (own, other))
        core = ours.buffer(-TOUCH, join_style="mitre")
        angle = _first_overlap(ours if core.is_empty else core, theirs, links, motion)
        if angle is not None:
            yield angle


def _first_overlap(ours: Any, theirs: Any, links: Sequence[str], motion: SweptMotion) -> float | None:
    if ours.is_empty or theirs.is_empty:
        return None
    shapely.prepare(theirs)
    corners = complex_points(ours)[:, None]
    for n in _near(ours.convex_hull, theirs, links, motion):
        ends = motion.angles[n : n + 2]
        stride = np.abs(np.diff(_carried(corners, links, motion.poses(ends), ends))).max()
        angles = np.linspace(motion.angles[n], motion.angles[n + 1], 2 + int(stride / FINE_STEP))
        moved = xy(_carried(corners, links, motion.poses(angles), angles).T).reshape(-1, 2)
        copies = shapely.set_coordinates(np.full(len(angles), ours), moved)
        overlaps = shapely.intersects(theirs, copies)
        if overlaps.any():
            return float(angles[overlaps.argmax()])
    return None


def _near(convex: Any, theirs: Any, links: Sequence[str], motion: SweptMotion) -> Any:
    """The steps of the sweep in which a convex shape may reach another."""
    corners = _carried(complex_points(convex)[:, None], links, motion.throughout, motion.angles).T
    strides = np.abs(np.diff(corners, axis=0)).max(axis=1)
    gaps = shapely.distance(theirs, shapely.polygons(xy(corners)))
    return np.flatnonzero(np.minimum(gaps[:-1], gaps[1:]) <= strides)


def _carried(corners: Points, links: Sequence[str], poses: Mapping[str, Pose], angles: Floats) -> Points:
    """Where the first link's corners are at each angle, in the second's coordinates."""
    return np.asarray(poses[links[1]].local(poses[links[0]].world(corners + 0 * angles)))


def _shadow(shape: cq.Shape) -> Any:
    if not shape.Solids():
        return shapely.Polygon()
    corners, triangles = shape.tessellate(0.01, 0.1)
    flat = np.array([(corner.x, corner.y) for corner in corners])
    facets = np.asarray(shapely.polygons(flat[np.array(triangles)]))
    return shapely.union_all(facets[shapely.area(facets) > 1e-9], grid_size=1e-6).simplify(0.005)
