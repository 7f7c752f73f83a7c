"""A rectangular frame. Its mounting holes and posts stand on a grid, square to the work.

A frame is the hull of its bosses. So four equal bosses at the corners, with all else between them, make
it a rectangle with round corners.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from linksynth.kinematics.chain import FRAME
from linksynth.kinematics.jet import Points

from ..parts.profile import complex_points, xy
from ..shop.shop import size_of
from .give_way import cut_away, is_cut, points
from .layout import Blank, Hole, Layout
from .posts import post_hole, with_posts_and_mounts

# The grid's pitch, in mm. It passes through the frame's origin.
PITCH = 10
# On a large frame only every second line is tried, or every third, so that there are about this many.
MOST_LINES = 48
# The least distance between two holes of one rectangle, in mm.
LEAST_SIDE = 20
# A strip is a poor stand: the holes' rectangle is at most this many times as long as it is wide, if it can be.
MOST_SLENDER = 4
# The least distance from a mounting hole's centre to the frame's edge, in mm.
LEAST_EDGE = 10


def mounted_on_grid(layout: Layout, room: float) -> Layout:
    """With four mounting holes, and four posts if there are several frames, all `room` from what moves."""
    size, frames, construction = size_of(layout.shop), layout.frames, layout.construction
    diameter, boss, *_ = construction.spare_bore(size)

    # No less than a post's boss, so that a post may stand in line with two mounting holes.
    edge = math.ceil(max(boss, post_hole(layout, 0j).boss, LEAST_EDGE))

    def mount(at: complex) -> Hole:
        return Hole(frames[0], "mount", at, at, diameter, edge, role="mount")

    grid = _Nodes(layout, room, edge)
    posts = grid.corners() if len(frames) > 1 else []
    mounts = grid.corners(posts)
    vacated = list(map(mount, mounts)) if layout.holes_give_way else []
    if layout.holes_give_way:
        outline = shapely.multipoints(points(mounts)).convex_hull
        posts = grid.moved([post_hole(layout, at) for at in posts], cut_away(layout, frames), mounts, outline)
        mounts = grid.moved(vacated, cut_away(layout, frames[:1]), posts, outline)
    return with_posts_and_mounts(layout, posts, map(mount, mounts), vacated)


class _Nodes:
    """The nodes round a layout. `room` is kept from all that moves, and `edge` is a corner's radius."""

    def __init__(self, layout: Layout, room: float, edge: float) -> None:
        self.layout, self.room, self.edge, self.axis = layout, room, edge, layout.square_to
        self.moving = [plate for plate in layout.plates.values() if plate.role != "frame"]
        self.holes = [hole for frame in layout.frames for hole in layout.holes[frame]]
        self.swept = [self._swept(plate) for plate in self.moving]
        reached = self._reached() / self.axis
        self.step = PITCH * math.ceil(max(np.ptp(reached.real), np.ptp(reached.imag)) / PITCH / MOST_LINES)
        # Far enough out for a ring of posts that is clear of everything, and a ring of mounts round it.
        margin = room + max(hole.boss for hole in self.holes) + 2 * (layout.construction.room.spacing + edge)
        self.xs, self.ys = (self._lines(each, margin) for each in (reached.real, reached.imag))
        self.nodes: Points = self.axis * (self.xs[:, None] + 1j * self.ys)
        self.free = self._free()

    def _reached(self) -> Points:
        return np.concatenate([np.array([hole.start for hole in self.holes]), *self.swept])

    def _swept(self, plate: Blank) -> Points:
        rim = complex_points(self.layout.profiles[plate.name].shadow)
        return self.layout.sweep.path(rim[:, None], plate.link, FRAME).ravel()

    def _near(self, swept: Points) -> Any:
        """The nodes in the box round a plate's sweep, with a step to spare for what lies between two poses."""
        spots, margin = swept / self.axis, self.room + self.step
        xs, ys = (
            (lines >= along.min() - margin) & (lines <= along.max() + margin)
            for lines, along in ((self.xs, spots.real), (self.ys, spots.imag))
        )
        return xs[:, None] & ys

    def _lines(self, reached: Any, margin: float) -> Any:
        low, high = (reached.min() - margin) // self.step, (reached.max() + margin) // self.step
        return self.step * np.arange(low - 2, high + 4)

    def _free(self) -> Any:
        """A slim plate's own outline is swept, so a node may stand in the crook of one."""
        layout, free = self.layout, np.ones(self.nodes.shape, bool)
        for hole in self.holes:
            track = shapely.multipoints(points([hole.start, hole.end])).convex_hull
            free &= ~shapely.dwithin(track, points(self.nodes), hole.boss + self.room)
        for plate, swept in zip(self.moving, self.swept, strict=True):
            near = free & self._near(swept)
            paths = shapely.linestrings(xy(layout.sweep.path(self.nodes[near][:, None], FRAME, plate.link)))
            free[near] = ~shapely.dwithin(layout.profiles[plate.name].shadow, paths, self.room)
        return free

    def corners(self, posts: Sequence[complex] = ()) -> list[complex]:
        """The smallest rectangle of free nodes whose frame holds every boss, and any `posts`."""
        discs = [(end, hole.boss) for hole in self.holes for end in (hole.start, hole.end)]
        discs += [(at, self.edge) for at in posts]
        centres = np.array([at for at, _ in discs]) / self.axis
        beyond = np.array([radius for _, radius in discs]) - self.edge - 1e-6
        left, right = _either_side(self.xs, centres.real, beyond)
        low, high = _either_side(self.ys, centres.imag, beyond)
        i, j, k, m = np.ix_(left, right, low, high)
        free = self._clear_of(posts)
        width, height = self.xs[j] - self.xs[i], self.ys[m] - self.ys[k]
        fits = free[i, k] & free[j, k] & free[j, m] & free[i, m] & (np.minimum(width, height) >= LEAST_SIDE)
        area = (width + 2 * self.edge) * (height + 2 * self.edge)
        is_strip = np.maximum(width, height) > MOST_SLENDER * np.minimum(width, height)
        cost = np.where(fits, area * np.where(is_strip, 10, 1), np.inf)
        if self.layout.floor is not None:
            # A walker's frame grows as wide as it must, rather than hang down towards the ground.
            y = self.nodes.imag
            lowest = np.minimum(np.minimum(y[i, k], y[j, k]), np.minimum(y[i, m], y[j, m])) - self.edge
            cost = cost * (1 + np.maximum(self.layout.floor - lowest, 0))
        a, b, c, d = np.unravel_index(cost.argmin(), cost.shape)
        columns, rows = [left[a], right[b], right[b], left[a]], [low[c], low[c], high[d], high[d]]
        return [complex(node) for node in self.nodes[columns, rows]]

    def moved(self, holes: list[Hole], cuts: Any, others: list[complex], outline: Any) -> list[complex]:
        """Where these holes are to be. One that is in a user's cut goes to a free node, within `outline` if it can."""
        places = [hole.start for hole in holes]
        for n, hole in enumerate(holes):
            if is_cut(hole, cuts):
                spots = self.nodes[self._clear_of([*places, *others])]
                spots = spots[~shapely.dwithin(cuts, points(spots), hole.boss)]
                if spots.size:
                    cost = np.abs(spots - hole.start) + 1e3 * shapely.distance(outline, points(spots))
                    places[n] = complex(spots[cost.argmin()])
        return places

    def _clear_of(self, places: Sequence[complex]) -> Any:
        gaps = np.abs(self.nodes[..., None] - np.array(places, complex))
        return self.free & (gaps > self.layout.construction.room.spacing + 1).all(axis=-1)


def _either_side(lines: Any, centres: Any, beyond: Any) -> tuple[Any, Any]:
    """The numbers of the lines that lie before all these discs, and of those that lie after them."""
    return np.flatnonzero(lines <= (centres - beyond).min()), np.flatnonzero(
        lines >= (centres + beyond).max()
    )
