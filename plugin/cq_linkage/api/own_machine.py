"""What a Kit is told of the user's machine, checked and turned into edits of its design."""

import numpy as np

from linksynth import checks
from linksynth.designs.design import Design, edits_of, mechanism_of, require_motion, with_edits
from linksynth.designs.edits import (
    Edit,
    Face,
    checked_edits,
    checked_mounts,
    fixing_of,
    preload_edits,
    saved_edit,
)
from linksynth.errors import InputError
from linksynth.families.spatial.design import Spatial
from linksynth.kinematics.chain import FRAME

from ..shop.shop import Shop


def with_edit(design: Design, edit: Edit) -> Design:
    return with_edits(design, checked_edits([saved_edit(each) for each in (*edits_of(design), edit)]))


def with_preload(design: Design, preload: object) -> Design:
    """The spring is kept with the design, as an edit is. None leaves it as the design has it."""
    if preload is None:
        return design
    if (wanted := checks.switch("preload", preload)) and isinstance(design, Spatial):
        raise InputError("Leave out preload: only a planar kit takes a spring.")
    return with_edits(design, preload_edits(edits_of(design), wanted))


def with_wall(design: Design) -> Design:
    """The user's wall stands in for the frame plate."""
    if isinstance(design, Spatial):
        raise InputError("Leave out --wall: only a planar kit mounts on one.")
    return design if fixing_of(edits_of(design)).wall else with_edit(design, Edit(FRAME, (), (), wall=True))


def framed(design: Design, shop: Shop, frame: object, mounts: object) -> Design:
    """Both come in the coordinates of the assembly, and are kept in the frame's own, so that they turn with it."""
    from ..stack.lie import turn_of

    if isinstance(design, Spatial):
        raise InputError("Leave out frame and mounts: only a planar kit takes them.")
    if frame is True:
        raise InputError("Give frame as a cq.Sketch, a cq.Workplane, a cq.Face or False, not True.")
    places = None if mounts is None else checked_mounts(mounts)
    is_wall = frame is False or (frame is None and fixing_of(edits_of(design)).wall)
    if is_wall and places:
        raise InputError("Leave out mounts: with frame=False there is no plate to mount.")
    require_motion(design)
    mechanism = mechanism_of(design)
    pose = mechanism.laid(np.array(mechanism.ends[0]), turn_of(design, shop))[FRAME]

    def own(x: float, y: float) -> tuple[float, float]:
        at = complex(pose.local(complex(x, y)))
        return at.real, at.imag

    outline: Face = ()
    if frame is not None and not is_wall:
        from ..parts.booleans import one_face

        outline = tuple(tuple((*own(x, y), b) for x, y, b in ring) for ring in one_face("frame", frame))
    places = None if places is None else tuple(own(*at) for at in places)
    return with_edit(design, Edit(FRAME, (), (), outline, places, is_wall))
