"""A frame of the user's own: its outline, its mounting holes, or a wall to drill in its place."""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from linksynth.designs.edits import Fixing, fixing_of
from linksynth.errors import InfeasibleError
from linksynth.kinematics.chain import FRAME
from linksynth.kinematics.jet import Points

from ..constructions.joint import LEAST_RIM, Joint, Purpose
from ..parts.profile import complex_points
from ..shop.shop import size_of
from ..shop.stock import CLEAR
from .frames import APART, mounted
from .give_way import cut_away, points
from .layout import Hole, Layout
from .own_outline import room_in

# A spot that the kit chooses is this much clearer than it must be, for fingers and for play, in mm.
SPARE = 2.0


class MountError(InfeasibleError):
    """One of the user's mounting holes cannot be where it is."""

    def __init__(self, number: int, cause: str) -> None:
        super().__init__(number, cause)
        self.line = f"Move mount-{number}, or leave it out: {cause}."

    def __str__(self) -> str:
        return self.line


def with_frame(plan: Layout) -> Layout:
    """As `mounted`, but the mounting holes and the posts keep to what the user has said of the frame."""
    usual, fixing = mounted(plan), fixing_of(plan.edits)
    room = room_in(plan.edits, FRAME)
    if fixing == Fixing() and room is None:
        return usual
    site = Footing(plan, None if room is None else room.difference(cut_away(plan, [FRAME])))
    given = () if fixing.wall else fixing.mounts
    mounts = [complex(*at) for at in given or ()]
    for number, at in enumerate(mounts, 1):
        if cause := site.obstacle(at, mounts[: number - 1]):
            raise MountError(number, cause)
    posts: list[Joint] = []
    for post in (joint for joint in usual.joints if joint not in plan.joints):
        if post.purpose is Purpose.POST:
            taken = mounts + [other.centre for other in posts]
            post = replace(post, centre=site.for_post(post, taken))
        posts.append(post)
    if given is None:
        mounts = site.for_mounts([post.centre for post in posts])
    others = (hole for hole in usual.spare_holes if hole.role != "mount")
    holes = (*others, *map(site.mount, mounts))
    done = replace(usual, joints=(*plan.joints, *posts), spare_holes=holes, vacated=plan.vacated)
    if plan.shop.frame == "rectangle" and room is None and not fixing.wall:
        return replace(done, vacated=(*done.vacated, *map(site.mount, _corners(done, site.bore.boss))))
    return done


def _corners(layout: Layout, radius: float) -> list[complex]:
    """The centres of four round corners that keep a frame a rectangle, wherever its holes are."""
    holes = [hole for frame in layout.frames for hole in layout.holes[frame]]
    centres = np.array([(hole.start, hole.end) for hole in holes]) / layout.square_to
    beyond = np.array([[max(hole.boss - radius, 0) + 1e-3] for hole in holes])
    xs, ys = (((along - beyond).min(), (along + beyond).max()) for along in (centres.real, centres.imag))
    return [layout.square_to * complex(x, y) for x in xs for y in ys]


class Footing:
    """Where a screw may stand in the first frame. `room` is the user's plate, if they drew one."""

    def __init__(self, plan: Layout, room: Any) -> None:
        self.plan, self.room = plan, room
        self.size = size_of(plan.shop)
        self.bore = plan.construction.spare_bore(self.size)
        self.reach = max(self.size.radius, plan.construction.room.radius)

    def mount(self, at: complex) -> Hole:
        return Hole(FRAME, "mount", at, at, self.bore.diameter, self.bore.boss, role="mount")

    def obstacle(self, at: complex, others: list[complex], spare: float = 0.0) -> str:
        """Why no screw can stand here; or nothing."""
        plan, need = self.plan, self.reach + CLEAR + spare
        rim = self.bore.diameter / 2 + LEAST_RIM
        if self.room is not None and not self.room.contains(points(at).buffer(rim - 0.01)):
            return f"it falls outside the frame, or within {LEAST_RIM:g} mm of its edge"
        for name, plate in plan.plates.items():
            if plate.role != "frame" and plan.sweep.passes(at, FRAME, plan.profiles[name], plate.link, need):
                return f"{name} passes over its screw"
        for joint in plan.joints:
            radius = max(joint.radius, joint.thrust_radius)
            if plan.sweep.passes(joint.centre, joint.link, at, FRAME, need + radius):
                return f"its screw would hit {joint.title}"
        for hole in plan.holes[FRAME]:
            track = shapely.multipoints(points([hole.start, hole.end])).convex_hull
            if track.distance(points(at)) < need + hole.diameter / 2:
                return f"it runs into {hole.name or 'a screw hole'}"
        for number, other in enumerate(others, 1):
            if abs(at - other) < 2 * self.reach:
                return f"its screw would hit that of mount-{number}"
        return ""

    def for_post(self, post: Joint, taken: list[complex]) -> complex:
        """Where it would be in the kit's own frame, or as near there as it can."""
        rings = np.arange(3, 61, 3)[:, None] * np.exp(1j * np.radians(np.arange(0, 360, 20)))
        spots = np.r_[post.centre, post.centre + rings.ravel()]
        if self.room is not None:
            spots = np.r_[spots, self._border()]
        at = self._first_free(spots[np.abs(spots - post.centre).argsort()], taken)
        if at is None:
            raise InfeasibleError(
                f"Make the frame larger: it has no room for {post.title} outside the moving parts."
            )
        return at

    def for_mounts(self, posts: list[complex]) -> list[complex]:
        """One as near each corner of the user's outline as it can be."""
        spots, chosen = self._border(), list[complex]()
        for corner in complex_points(shapely.oriented_envelope(self.room))[:4]:
            at = self._first_free(spots[np.abs(spots - corner).argsort()], posts + chosen)
            if at is not None:
                chosen.append(at)
        if len(chosen) < 2:
            holes = self.plan.holes[FRAME]
            holds = all(
                self.room.contains(points(hole.start).buffer(hole.diameter / 2 + LEAST_RIM)) for hole in holes
            )
            remedy = ", or give mounts=[]" if holds else ", to hold every pivot and stud"
            raise InfeasibleError(
                f"Make the frame larger{remedy}: it has no room for two mounting holes outside the moving parts."
            )
        return chosen

    def _border(self) -> Points:
        """Spots all round the user's plate, a boss in from its edge."""
        inner = self.room.buffer(-self.bore.boss, join_style="mitre")
        return complex_points(shapely.segmentize(inner, max(2.0, inner.length / 400)))

    def _first_free(self, spots: Points, taken: list[complex]) -> complex | None:
        apart = (at for at in spots.tolist() if all(abs(at - other) >= APART for other in taken))
        return next((at for at in apart if not self.obstacle(at, [], SPARE)), None)
