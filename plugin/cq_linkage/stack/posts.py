"""Put the posts and the mounting holes into a layout, once a frame has found places for them."""

from collections.abc import Iterable
from dataclasses import replace

from linksynth.kinematics.chain import FRAME

from ..constructions.joint import Joint, Place, Purpose
from ..shop.shop import size_of
from .layout import Hole, Layout


def post_hole(layout: Layout, at: complex) -> Hole:
    return layout.holes_of(_post(layout, 0, at))[0]


def with_posts_and_mounts(
    layout: Layout, posts: Iterable[complex], mounts: Iterable[Hole], vacated: Iterable[Hole]
) -> Layout:
    return replace(
        layout,
        joints=(*layout.joints, *(_post(layout, number, at) for number, at in enumerate(posts, 1))),
        spare_holes=(*layout.spare_holes, *mounts),
        vacated=(*layout.vacated, *vacated),
        unfinished=frozenset(),
    )


def _post(layout: Layout, number: int, at: complex) -> Joint:
    make = layout.construction.through_post if layout.bay else layout.construction.joint
    return make(Place(Purpose.POST, f"P{number}", FRAME, at, tuple(layout.frames), (), size_of(layout.shop)))
