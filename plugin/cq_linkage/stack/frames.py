"""The mounting holes, and the posts between frames. All stand outside every sweep."""

from typing import Any

import numpy as np
import shapely

from linksynth.kinematics.chain import FRAME
from linksynth.kinematics.jet import Points

from ..parts.profile import complex_points, xy
from ..shop.shop import size_of
from ..shop.stock import CLEAR
from .give_way import cut_away, is_cut, nearest, points
from .grid import mounted_on_grid
from .layout import Hole, Layout
from .posts import post_hole, with_posts_and_mounts

# The least distance between two mounting holes, or two posts, in mm.
APART = 15


def mounted(layout: Layout) -> Layout:
    if layout.shop.frame == "rectangle":
        return mounted_on_grid(layout, _room(layout))
    size, frames = size_of(layout.shop), layout.frames
    busy = _swept(layout)
    core = layout.profiles[frames[0]].shadow
    diameter, boss, *_ = layout.construction.spare_bore(size)
    lowest = -np.inf if layout.floor is None else layout.floor + boss
    posts = _corners(busy, core, lowest) if len(frames) > 1 else []
    beside_post = layout.construction.room.spacing + 1

    def round_posts(spots: list[complex]) -> Any:
        return shapely.multipoints(points(spots)).buffer(beside_post)

    def mount(at: complex) -> Hole:
        return Hole(frames[0], "mount", at, at, diameter, boss, role="mount")

    mounts = _corners(busy.union(round_posts(posts)) if posts else busy, core, lowest)
    vacated: list[Hole] = []
    if layout.holes_give_way:
        post_holes = [post_hole(layout, at) for at in posts]
        mount_holes = [mount(at) for at in mounts]
        vacated = post_holes + mount_holes
        outline = shapely.multipoints(points(posts + mounts)).convex_hull.buffer(boss)
        posts = _moved(post_holes, cut_away(layout, frames), busy.union(round_posts(mounts)), outline)
        busy = busy.union(round_posts(posts)) if posts else busy
        mounts = _moved(mount_holes, cut_away(layout, frames[:1]), busy, outline)
    return with_posts_and_mounts(layout, posts, map(mount, mounts), vacated)


def _swept(layout: Layout) -> Any:
    """Where nothing may stand: near a moving plate, or near one of the frames' own holes."""
    moving = [plate for plate in layout.plates.values() if plate.role != "frame"]
    # A crankshaft turns fully, so all its plates together sweep one disc.
    on_shaft = [plate for plate in moving if layout.bay and plate.link == layout.sweep.chain.crank]
    taken = [
        layout.sweep.region(layout.profiles[plate.name], plate.link, FRAME)
        for plate in moving
        if plate not in on_shaft
    ]
    for spring in layout.springs:
        if layout.frame_over(spring.moving.hosts[0]):
            fan = shapely.multilinestrings(spring.track(layout.sweep.poses))
            taken.append(fan.convex_hull.buffer(spring.stock.diameter / 2))
    if on_shaft:
        taken.append(_crank_disc(layout, [plate.name for plate in on_shaft]))
    for hole in (hole for frame in layout.frames for hole in layout.holes[frame]):
        taken.append(shapely.MultiPoint(xy(np.array([hole.start, hole.end]))).convex_hull.buffer(hole.boss))
    return shapely.union_all(taken).buffer(_room(layout))


def _crank_disc(layout: Layout, plates: list[str]) -> Any:
    chain = layout.sweep.chain
    rims = np.concatenate([complex_points(layout.profiles[plate].shadow) for plate in plates])
    radius = float(np.abs(rims - chain.links[chain.drive.link][chain.pivot]).max())
    centre = complex(chain.links[FRAME][chain.pivot])
    return shapely.Point(centre.real, centre.imag).buffer(radius, quad_segs=32)


def _room(layout: Layout) -> float:
    """The knob is wider than its arm, the sweeps are sampled, and fingers need some room too."""
    return 1.6 * max(joint.size.radius for joint in layout.joints) + CLEAR + 1 + layout.sweep.chain.size / 200


def _moved(holes: list[Hole], cuts: Any, busy: Any, outline: Any) -> list[complex]:
    """Where these holes are to be. One that is in a cut goes to a free spot nearby."""
    places = [hole.start for hole in holes]
    for n, hole in enumerate(holes):
        if is_cut(hole, cuts):
            others = shapely.multipoints(points(places[:n] + places[n + 1 :])).buffer(APART)
            barred = shapely.union_all([busy, others, cuts.buffer(hole.boss)])
            places[n] = nearest(_rim(barred), hole, outline)
    return places


def _rim(region: Any) -> Points:
    """Points all round the outside of a region."""
    rims = shapely.get_exterior_ring(shapely.get_parts(region))
    return complex_points(shapely.segmentize(rims, max(2.0, region.length / 2000)))  # type: ignore[arg-type]


def _corners(busy: Any, core: shapely.Polygon, lowest: float) -> list[complex]:
    """Four free points, one in each quarter round the frame's own holes, each as near as can be."""
    spots = _rim(busy)
    spots = spots[spots.imag >= lowest]
    box = complex_points(shapely.oriented_envelope(core))[:4]
    centre, axis = box.mean(), (box[1] - box[0]) / abs(box[1] - box[0])
    local = (spots - centre) / axis
    chosen: list[complex] = []
    for corner in (box - centre) / axis:
        # Measure in the box's own proportions, so that a long frame is still held at its corners.
        bearing = np.angle(local.real / corner.real + 1j * local.imag / corner.imag) - np.pi / 4
        cost = np.abs(local - corner) + 1e6 * np.maximum(np.abs(bearing) - np.radians(25), 0)
        for other in chosen:
            cost[np.abs(spots - other) < APART] = np.inf
        chosen.append(complex(spots[cost.argmin()]))
    return chosen
