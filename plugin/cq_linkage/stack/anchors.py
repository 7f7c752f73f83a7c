"""Where a spring's anchors may stand, and the stack with them in it."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import shapely

from linksynth.errors import InfeasibleError
from linksynth.kinematics.chain import FRAME
from linksynth.kinematics.jet import Floats, Points

from ..constructions.anchor import Anchor, least_rise
from ..constructions.joint import Purpose
from ..parts.actuator import ActuatorHalf
from ..parts.attached import Attached
from ..parts.cut import Cut
from ..parts.pieces import Piece
from ..parts.profile import complex_points, xy
from ..shop.springs import StockSpring
from ..shop.stock import CLEAR, PinSize
from .clashes import require_room, require_webs
from .give_way import cut_away
from .hooked import Hooked
from .layout import Layout
from .levels import find_levels, still_serve
from .ordering import Levels
from .own_outline import room_in
from .stack import Stack
from .sweep import Sweep

MOST_SPOTS = 36
# The diameter that a spring is taken to have, before one is chosen, in mm.
USUAL_COIL = 12.0
BEARINGS = np.exp(1j * np.radians(np.arange(0, 360, 20)))
DISTANCES = np.geomspace(42, 330, 18)


class Sites(NamedTuple):
    """Pairs of places for anchors, each in its link's coordinates."""

    fixed: Points
    moving: Points
    bother: Floats  # how much the plates must grow or be stacked again, where 1 is a great deal


class Hooking(NamedTuple):
    stock: StockSpring
    size: PinSize
    plate: str
    fixed: complex
    moving: complex
    suffix: str = ""


def sites(stack: Stack, plate: str, size: PinSize) -> Sites:
    """From spots on and round a plate, to spots of the frame that nothing passes over."""
    plan, link = stack.plan, stack.plan.plates[plate].link
    spots, bother = _spots_on(stack, plate, size)
    paths = plan.sweep.path(spots[:, None], link, FRAME)
    middles = paths.mean(axis=1)
    # The first bearing is along each spot's own travel, where a spring pulls most squarely.
    travel = np.exp(0.5j * np.angle(((paths - middles[:, None]) ** 2).sum(axis=1)))
    fixed = (middles[:, None] + travel[:, None] * (BEARINGS[:, None] * DISTANCES).ravel()).round(2)
    free = ~shapely.contains_xy(_busy(plan, size), fixed.real, fixed.imag)
    if (room := room_in(plan.edits, FRAME)) is not None:
        inner = room.difference(cut_away(plan, [FRAME])).buffer(-size.boss)
        free &= shapely.contains_xy(inner, fixed.real, fixed.imag)
    if plan.frame_over(plate):
        free &= _clear_of_pillars(plan, plate, paths, fixed)
    rows = np.nonzero(free)[0]
    frame = stack.layout.profiles[plan.frames[-1]].shadow
    growth = shapely.distance(frame, shapely.points(xy(fixed[free])))
    return Sites(fixed[free], spots[rows], bother[rows] + growth / np.sqrt(frame.area))


def _clear_of_pillars(plan: Layout, plate: str, paths: Points, fixed: Points) -> Any:
    """Whether a spring misses the joints that reach the frame in front, and so cannot be passed over."""
    clear, start = np.ones(fixed.shape, bool), fixed[:, :, None]
    reach = paths[:, None, ::12] - start
    for joint in (joint for joint in plan.joints if plan.frame_over(plate) in joint.plates):
        at = plan.sweep.path(joint.centre, joint.link, FRAME)[::12] - start
        apart = np.abs(at - reach * np.clip((at / reach).real, 0, 1)).min(axis=2)
        clear &= apart > max(joint.radius, joint.thrust_radius) + USUAL_COIL / 2 + CLEAR
    return clear


def _beside_holes(plan: Layout, plates: Iterable[str], size: PinSize) -> list[Any]:
    return [
        shapely.MultiPoint(xy(np.array([hole.start, hole.end]))).convex_hull.buffer(
            max(hole.boss, hole.diameter / 2) + size.boss
        )
        for plate in plates
        for hole in plan.holes[plate]
    ]


def _busy(plan: Layout, size: PinSize) -> Any:
    swept = [
        plan.sweep.region(plan.profiles[name], plate.link, FRAME).buffer(size.boss + 2 * CLEAR)
        for name, plate in plan.plates.items()
        if plate.role != "frame"
    ]
    return shapely.union_all(swept + _beside_holes(plan, plan.frames, size))


def _spots_on(stack: Stack, plate: str, size: PinSize) -> tuple[Points, Floats]:
    plan, levels = stack.plan, stack.levels.of
    shape, link = plan.profiles[plate].shadow, plan.plates[plate].link
    rims = (
        shape.buffer(beyond).boundary for beyond in (-3 * size.boss, -size.boss, size.boss, 4 * size.boss)
    )
    along = np.linspace(0, 1, 40, endpoint=False)
    rings = [shapely.line_interpolate_point(rim, along, normalized=True) for rim in rims if not rim.is_empty]
    spots = complex_points(shapely.MultiPoint(list(np.concatenate(rings)))).round(2)
    spots = spots[~shapely.contains_xy(shapely.union_all(_beside_holes(plan, [plate], size)), *xy(spots).T)]
    growth = shapely.distance(shape, shapely.points(xy(spots)))
    bother = np.asarray(growth / plan.sweep.chain.size + 0.1 * (growth > 0))
    for name, other in plan.plates.items():
        if other.link not in (FRAME, link) and levels[name] >= levels[plate] - 2:
            passed = plan.sweep.covers(plan.profiles[name], other.link, link, spots, size.boss + CLEAR)
            bother += passed * (3.0 if levels[name] >= levels[plate] else 1.0)
    # The least bothersome, but spread over the whole plate.
    chosen, apart = [], np.full(len(spots), np.inf)
    for _ in range(min(MOST_SPOTS, len(spots))):
        chosen.append(int((np.minimum(apart, 1e3) / (0.3 + bother)).argmax()))
        apart = np.minimum(apart, np.abs(spots - spots[chosen[-1]]))
    return spots[chosen], bother[chosen]


def with_springs(stack: Stack, hookings: Sequence[Hooking], carried: Sequence[Piece] = ()) -> Stack:
    """Each spring lies just in front of all that it passes over, with the user's `carried` solids.

    The plates keep their levels if they can. If not, a spring's height changes with theirs, so both are
    tried again.
    """
    levels = stack.levels
    for _ in range(3):
        flat = plan = stack.plan
        for hooking in hookings:
            flat = _anchored(flat, levels, hooking, 0.0)
        _require_apart(flat)
        pieces = [*Stack(flat, levels).pieces, *_lifted(carried, stack, levels)]
        for hooking, spring in zip(hookings, flat.springs, strict=True):
            floor = _floor(Stack(flat, levels), spring, pieces)
            plan = _anchored(plan, levels, hooking, floor + CLEAR + hooking.stock.diameter / 2)
        require_room(plan)
        require_webs(plan)
        if still_serve(plan, levels):
            return _under_frames(Stack(plan, levels))
        levels = find_levels(plan)
    raise InfeasibleError("No order of levels leaves room for the spring's anchors.")


def _require_apart(plan: Layout) -> None:
    for first, second in itertools.combinations(plan.springs, 2):
        apart = shapely.distance(first.track(plan.sweep.poses), second.track(plan.sweep.poses)).min()
        if apart < max(first.stock.diameter, 2 * first.fixed.radius) + 2 * CLEAR:
            raise InfeasibleError("The spring and its mirror image meet.")


def _floor(stack: Stack, spring: Hooked, pieces: Sequence[Piece]) -> float:
    """The front of all that a spring passes over, behind any frame that covers it."""
    plan, own = stack.plan, (spring.fixed.title, spring.moving.title)
    over = plan.frame_over(spring.moving.hosts[0])
    ceiling = stack.levels.of[over] * plan.tiers.pitch if over else np.inf
    others = [piece for piece in pieces if piece.joint not in own and piece.z < ceiling - 1e-6]
    under = passed_over(spring, others, plan.sweep)
    pillars = {joint.title for joint in stack.layout.joints if over in joint.plates}
    if any(piece.joint in pillars for piece in under):
        raise InfeasibleError(f"The spring would cross a joint of {over}.")
    return max(piece.heights[1] for piece in under)


def _under_frames(stack: Stack) -> Stack:
    for spring in stack.plan.springs:
        over = stack.plan.frame_over(spring.moving.hosts[0])
        if over and spring.top + CLEAR > stack.levels.of[over] * stack.plan.tiers.pitch:
            raise InfeasibleError(f"The spring has no room behind {over}.")
    return stack


def _lifted(carried: Sequence[Piece], stack: Stack, levels: Levels) -> Iterable[Piece]:
    """Each of the user's solids goes with its plate, if that changes its level."""
    for piece in carried:
        assert isinstance(piece.part, Attached)
        yield piece._replace(z=levels.of[piece.part.plate] * stack.plan.tiers.pitch + piece.part.lift)


def _anchored(plan: Layout, levels: Levels, hooking: Hooking, least_z: float) -> Layout:
    stock, size, tiers = hooking.stock, hooking.size, plan.tiers
    frame, suffix = plan.frames[plan.plates[hooking.plate].stage], hooking.suffix
    places = {f"K1{suffix}": (frame, hooking.fixed), f"K2{suffix}": (hooking.plate, hooking.moving)}
    faces = {plate: levels.of[plate] * tiers.pitch + tiers.thickness for plate, _ in places.values()}
    rise = max(least_rise(size, stock.wire), size.washer[2] + CLEAR + stock.diameter / 2)
    z = max(least_z, max(faces.values()) + rise)
    taken, anchors = {hole.name for holes in plan.holes.values() for hole in holes}, []
    for name, (plate, at) in places.items():
        while name in taken:
            name += "'"
        place = Purpose.ANCHOR, name, plan.plates[plate].link, at, (plate,), (), size
        anchors.append(Anchor(*place, plan.shop, rise=z - faces[plate], wire=stock.wire))
    spring = Hooked(stock, anchors[0], anchors[1], z, suffix)
    return replace(plan, joints=(*plan.joints, *anchors), springs=(*plan.springs, spring))


def passed_over(spring: Hooked, pieces: Iterable[Piece], sweep: Sweep) -> list[Piece]:
    """The pieces that the spring comes near in plan, at any pose."""
    ends, tracks, found = np.stack(spring.ends(sweep.poses), axis=1), {}, []
    for piece in pieces:
        if piece.link not in tracks:
            local = sweep.poses[piece.link].local(ends.T).T
            # Between two poses the spring is within half a step of one of them.
            tracks[piece.link] = shapely.multilinestrings(xy(local)), np.abs(np.diff(local, axis=0)).max() / 2
            shapely.prepare(tracks[piece.link][0])
        track, step = tracks[piece.link]
        if shapely.dwithin(track, _footprint(piece), spring.stock.diameter / 2 + CLEAR + step):
            found.append(piece)
    return found


def _footprint(piece: Piece) -> Any:
    part, at = piece.part, shapely.Point(piece.at.real, piece.at.imag)
    if isinstance(part, Attached):
        box = part.shape.BoundingBox()
        return shapely.box(box.xmin, box.ymin, box.xmax, box.ymax)
    if isinstance(part, Cut | ActuatorHalf):
        shadows = [part.profile.shadow]
    elif part.layers:
        shadows = [layer.profile.shadow for layer in part.layers]
    else:
        return at.buffer(0.58 * part.across)  # to a nut's corners
    return shapely.transform(shapely.union_all(shadows), lambda corners: corners + xy(np.array(piece.at)))
