"""Nest every cut part on as few sheets as can be found.

Parts go in one at a time, the largest first, each by its convex outline. The places left for a part
are the sheet less the no-fit polygon of every part already there, and it takes the corner of that
region that keeps the nest shortest. Several orders and directions are tried, and the best is kept.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from linksynth.geometry import bounds
from linksynth.kinematics.dyads import Pose
from linksynth.kinematics.jet import Points

from ..parts.profile import Loop, complex_points, xy
from ..shop.shop import Shop
from .sheet_fit import CHORD, best_fit, usable

# With no sheet stated, a nest longer than this, in mm, gives way to a squarer one, which more cutters can take.
LONGEST_STRIP = 900


class NestedSheet(NamedTuple):
    """`places` are the number of a part in the list that was nested, and where it lies."""

    size: complex
    used: complex  # the width and height that the parts take, with the margins
    places: list[tuple[int, Pose]]


class Neighbour(NamedTuple):
    """A round part that is to lie as near as it can to a point of another. Both are by number."""

    part: int
    other: int
    point: complex


class _Footprint:
    """A convex outline, and the turns worth trying: each long side along each edge of the sheet."""

    def __init__(self, outline: Loop, gap: float, room: complex | None) -> None:
        hull: Any = shapely.MultiPoint(xy(outline.points(CHORD))).convex_hull
        self.points, self.area = complex_points(hull), float(hull.area)
        # Coarser, and outside the outline by at least half the gap everywhere.
        self.padded = complex_points(hull.simplify(0.1).buffer(gap / 2 + 0.1 + CHORD, join_style="mitre"))
        sides = np.diff(self.points)
        longest = sides[np.argsort(-np.abs(sides), kind="stable")[:3]]
        self.length = float(np.abs(self.points[:, None] - self.points).max())
        turns = [complex(abs(side) / side * 1j**n) for side in longest if abs(side) > 8 for n in range(4)]
        if room and turns:
            turns += [best_fit(self.points, room)[0] * side for side in (1, -1)]
        self.turns = list({complex(round(t.real, 6), round(t.imag, 6)): t for t in turns}.values()) or [
            1 + 0j
        ]
        if room and not turns:
            self.turns.append(best_fit(self.points, room)[0])


class _Nest:
    def __init__(self, room: complex, along: complex) -> None:
        self.room, self.along = room, along
        self.places: list[tuple[int, Pose]] = []
        self.padded: list[Points] = []
        self.reach = 0j
        # For each shape and turn: where it may go, given the first so many parts.
        self.free: dict[tuple[_Footprint, complex], tuple[Any, int]] = {}

    def add(self, number: int, shape: _Footprint) -> bool:
        options = []
        for turn in shape.turns:
            spots, points = complex_points(self._region(shape, turn)), shape.points * turn
            if spots.size:
                far = bounds(points)[1]
                # How far the part reaches along the nest; its middle and its height break ties.
                cost = ((spots + far + 0.3 * (spots + points.mean())) * self.along.conjugate()).real
                options.append((float(cost.min()), complex(spots[cost.argmin()]), turn))
        if not options:
            return False
        _, at, turn = min(options, key=lambda option: option[0])
        self._place(number, shape, at, turn)
        return True

    def add_near(self, number: int, shape: _Footprint, point: complex) -> bool:
        region = self._region(shape, 1 + 0j)
        if region.is_empty:
            return False
        way = shapely.shortest_line(region, shapely.Point(point.real, point.imag))
        self._place(number, shape, complex(complex_points(way)[0]), 1 + 0j)
        return True

    def _place(self, number: int, shape: _Footprint, at: complex, turn: complex) -> None:
        far = bounds(shape.points * turn)[1]
        self.places.append((number, Pose(at, turn)))
        self.padded.append(at + shape.padded * turn)
        self.reach = complex(max(self.reach.real, (at + far).real), max(self.reach.imag, (at + far).imag))

    def _region(self, shape: _Footprint, turn: complex) -> Any:
        """Where the shape's origin may go."""
        if (shape, turn) not in self.free:
            points = shape.points * turn
            low = -complex(points.real.min(), points.imag.min())
            high = self.room - complex(points.real.max(), points.imag.max()) + (1e-9 + 1e-9j)
            fits = high.real > low.real and high.imag > low.imag
            self.free[shape, turn] = (
                shapely.box(low.real, low.imag, high.real, high.imag) if fits else shapely.Polygon(),
                0,
            )
        region, done = self.free[shape, turn]
        for other in self.padded[done:]:
            if not region.is_empty:
                sums = (other[:, None] - shape.padded * turn).ravel()
                region = region.difference(shapely.convex_hull(shapely.linestrings(xy(sums))))
        self.free[shape, turn] = region, len(self.padded)
        return region


def nest(outlines: Sequence[Loop], shop: Shop, neighbours: Sequence[Neighbour] = ()) -> list[NestedSheet]:
    """Every outline is known to fit the sheet on its own."""
    room = usable(shop) if shop.sheet else None
    distinct = {outline: _Footprint(outline, shop.gap, room) for outline in dict.fromkeys(outlines)}
    shapes = [distinct[outline] for outline in outlines]
    by_area = sorted(range(len(shapes)), key=lambda n: -shapes[n].area)
    area = sum(shape.area for shape in shapes)
    rightwards, upwards = 1 + 0.05j, 0.05 + 1j
    if room:
        by_length = sorted(by_area, key=lambda n: -shapes[n].length)
        # Put each of the next few large parts first in turn, since an early choice can cost a sheet.
        orders = [by_area, by_length, *([n, *(m for m in by_area if m != n)] for n in by_area[1:5])]
        ways = (rightwards, upwards) if room.real >= room.imag else (upwards, rightwards)
        plans = [(order, room, along) for order in orders for along in ways]
    else:
        width = max(min(np.ptp((shape.points * t).imag) for t in shape.turns) for shape in shapes) + 1e-6
        heights = dict.fromkeys([width, *(max(width, share * math.sqrt(area)) for share in (0.8, 1.0))])
        endless = sum(shape.length + shop.gap + 1 for shape in shapes)
        plans = [(by_area, complex(endless, height), rightwards) for height in heights]
    fewest = math.ceil(area / (room.real * room.imag)) if room else 0

    def best_with(near: Sequence[Neighbour]) -> list[_Nest]:
        tried = []
        for order, space, along in plans:
            tried.append(_filled(shapes, order, near, space, along))
            if len(tried[-1]) <= fewest:
                break
        if not room:
            tried = [nests for nests in tried if nests[0].reach.real <= LONGEST_STRIP] or tried[-1:]
        return min(tried, key=lambda nests: (len(nests), nests[-1].reach.real * nests[-1].reach.imag))

    best = best_with(neighbours)
    if neighbours and len(best) > max(fewest, 1):
        # The steps measure each journal anyway, so its place is not worth another sheet.
        best = min(best, best_with(()), key=len)
    edge = (1 + 1j) * (shop.margin + CHORD)
    sheets = []
    for one in best:
        used = one.reach + 2 * edge
        size = complex(*shop.sheet) if shop.sheet else complex(math.ceil(used.real), math.ceil(used.imag))
        sheets.append(NestedSheet(size, used, [(n, Pose(at + edge, turn)) for n, (at, turn) in one.places]))
    return sheets


def _filled(
    shapes: Sequence[_Footprint],
    order: list[int],
    neighbours: Sequence[Neighbour],
    room: complex,
    along: complex,
) -> list[_Nest]:
    """A neighbour follows its plate at once. If that sheet has no room for it, it waits for the rest."""
    nests: list[_Nest] = []
    following = [each.part for each in neighbours]
    done = set()
    for n in [n for n in order if n not in following] + following:
        if n in done:
            continue
        home = next((nest for nest in nests if nest.add(n, shapes[n])), None)
        if home is None:
            home = _Nest(room, along)
            nests.append(home)
            placed = home.add(n, shapes[n])
            assert placed
        pose = home.places[-1][1]
        for part, other, point in neighbours:
            if other == n and home.add_near(part, shapes[part], pose.world(point)):
                done.add(part)
    return nests
