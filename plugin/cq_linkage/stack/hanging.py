"""Hang a mirror image's pivots from a frame in front.

A copy and its image often sweep each other's fixed pivots, so that neither can lie behind the other. With one
standing on the rear frame and the other hanging from the front one, they meet only at the crank pin.
"""

from collections.abc import Collection
from dataclasses import replace

from linksynth.kinematics.chain import FRAME

from ..constructions.joint import Joint, Purpose
from .bay import place_of, unused
from .clashes import require_room
from .layout import Blank, Layout


def with_hung(layout: Layout, pivots: Collection[str]) -> Layout:
    """A layout with these pins in its bay's end frame, or else in a second frame of their own."""
    standing = [j for j in layout.having(Purpose.PIN) if j.name in pivots and j.hosts == (FRAME,)]
    if layout.bay:
        require_room(layout)  # a frame between two bays holds the pivots of both
    front = layout.bay.end_frame if layout.bay else unused("front-frame", layout)

    def hung(pin: Joint) -> Joint:
        return replace(layout.construction.joint(place_of(pin)._replace(hosts=(front,))), slotted=pin.slotted)

    joints = tuple(hung(joint) if joint in standing else joint for joint in layout.joints)
    plates = layout.plates | {front: Blank(front, FRAME, 1, "frame")}
    layout = replace(layout, plates=plates, joints=joints, unfinished=layout.unfinished | {front})
    holes = (hole for pin in layout.hung_in_bay for hole in layout.holes_of(pin) if hole.plate == front)
    return replace(layout, spare_holes=(*layout.spare_holes, *(hole._replace(plate=FRAME) for hole in holes)))
