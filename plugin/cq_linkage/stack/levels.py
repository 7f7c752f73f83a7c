"""Give each plate a level: the best order that the search finds, with room for the next bay if there is one."""

from collections.abc import Iterator

import numpy as np

from linksynth.kinematics.jet import Floats

from ..constructions.joint import Joint
from .bay import clears_next_bay, main_shafts
from .layout import Bay, Layout
from .ordering import ABOVE, Levels, NoOrderError, Nuts, Ordering, levels_beyond

# The most levels by which a bay is deepened to clear the next.
MOST_LIFT = 24
MOST_SPREAD = 3


def find_levels(layout: Layout) -> Levels:
    found = _best(Ordering(layout))
    if not layout.bay:
        return found
    kept: dict[Joint, int] = {}
    while more := {
        joint: needed
        for joint, needed in _from_bay_behind(layout, found).items()
        if needed > kept.get(joint, -1)
    }:
        kept |= more
        found = _best(Ordering(layout, kept))
    return found


def _from_bay_behind(layout: Layout, levels: Levels) -> dict[Joint, int]:
    """The levels that the bay behind takes in this one, beyond each joint that stands where its own does."""
    needed = {pin: _levels_in_front(layout, pin, levels) for pin in layout.hung_in_bay}
    # The web's shaft ends in front of the crank. It may end further out than the first shaft.
    first, onward = main_shafts(layout)
    if (beyond := _levels_in_front(layout, onward, levels)) > _levels_in_front(layout, first, levels):
        needed[first] = beyond
    return needed


def _best(ordering: Ordering) -> Levels:
    levels, nuts = ordering.run()
    if bay := ordering.layout.bay:
        for spread in _spread(ordering, levels):
            if found := _with_room_for_next_bay(ordering, bay, spread, nuts):
                return found
        raise NoOrderError(((bay.web, "the next bay"),), gave_up=True)
    return ordering.named(levels, nuts)


def _spread(ordering: Ordering, levels: Floats) -> Iterator[Floats]:
    """The levels, and then with more room behind the hung pins, whose screws grow as the end frame is lifted."""
    yield levels
    hung = {
        levels[ordering.names.index(plate)] for pin in ordering.layout.hung_in_bay for plate in pin.riders
    }
    for more in range(1, MOST_SPREAD + 1) if hung else ():
        yield levels + more * sum(levels >= level for level in hung)


def _with_room_for_next_bay(ordering: Ordering, bay: Bay, levels: Floats, nuts: Nuts) -> Levels | None:
    """Lift the end frame clear of the next bay's screws, and the cap to where that bay's crank will be.

    That lengthens the web's shaft. If its screws are then in the way, lift the web too.
    """
    layout, number = ordering.layout, ordering.names.index
    web, frame, cap = map(number, (bay.web, bay.end_frame, bay.cap))
    crank_level = levels[number(bay.crank)] - levels[number(layout.frames[0])]
    for lift in range(MOST_LIFT):
        for web_lift in range(lift + 1):
            tried = levels.copy()
            tried[web] += web_lift
            tried[frame] += lift
            tried[cap] = tried[frame] + crank_level
            if ordering.is_clear(tried, nuts) and clears_next_bay(layout, *ordering.named(tried, nuts)):
                return ordering.named(tried, nuts)
    return None


def _levels_in_front(layout: Layout, joint: Joint, levels: Levels) -> int:
    own = {plate: levels.of[plate] for plate in joint.plates}
    return levels_beyond(joint, layout.tiers, own, levels.nut_up[joint])[ABOVE]


def still_serve(layout: Layout, levels: Levels) -> bool:
    """Whether the levels of an earlier layout keep this one clear too. A new joint has its nut on top."""
    levels = levels._replace(nut_up={joint: levels.nut_up.get(joint, True) for joint in layout.joints})
    if layout.bay and not clears_next_bay(layout, *levels):
        return False
    ordering = Ordering(layout, _from_bay_behind(layout, levels) if layout.bay else None)
    heights = np.array([levels.of[name] for name in ordering.names], float)
    return ordering.is_clear(heights, {n: levels.nut_up[joint] for n, joint in ordering.joints.items()})


def other_studs_may_help(layout: Layout) -> bool:
    """False if there is no order even without the studs, and without the plates whose outlines they shape."""
    studs = [stud for slide in layout.slides for stud in slide.studs]
    shaped = {plate for stud in studs for plate in stud.plates} - set(layout.frames)
    ordering = Ordering(layout)
    varying = [
        n
        for n, body in enumerate(ordering.bodies)
        if (body.joint in studs if body.joint else body.title in shaped)
    ]
    ordering.overlook(varying)
    return ordering.may_succeed()
