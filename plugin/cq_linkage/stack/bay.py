"""One bay of a crankshaft, stacked as if it were the whole machine.

Its crank pin is clamped in the crank and in a web. Each of those turns in a frame of its own, so the pin
passes the torque on in shear. In the last bay the web's shaft ends in a cap; in the others, in the next crank.
"""

from collections.abc import Mapping
from dataclasses import replace

from linksynth.errors import InfeasibleError
from linksynth.kinematics.chain import FRAME, Chain

from ..constructions.joint import Joint, Place, Purpose
from ..shop.stock import CLEAR
from .layout import Bay, Blank, Layout

# The least by which a hole of the drive misses the crank pin's circle, in mm.
OFF_THROW = 2.0


class NoCrankPinError(InfeasibleError):
    """The crank has only a slot, or its pivot."""


def enclosed_pivot(chain: Chain) -> str | None:
    """A fixed pivot inside the crank pin's circle. The crank, its pin and a web sweep a closed drum round it."""
    crank, frame = chain.links[chain.crank], chain.links[FRAME]
    working = [name for name in chain.holes if name != chain.pivot and len(chain.holders[name]) > 1]
    throw = min((abs(crank[name] - crank[chain.pivot]) for name in working if name in crank), default=0)
    return next((n for n in working if n in frame and abs(frame[n] - frame[chain.pivot]) < throw), None)


def as_bay(layout: Layout, output: str) -> Layout:
    """A layout that has one frame, closed by a web, a second frame and a cap."""
    chain, construction = layout.sweep.chain, layout.construction
    crank = chain.drive.link
    (shaft,) = layout.having(Purpose.SHAFT)
    pin = next((pin for pin in layout.having(Purpose.PIN) if pin.hosts == (crank,)), None)
    if not pin:
        raise NoCrankPinError(
            "Leave out the phases: the bays are joined through a crank pin, and this crank has none."
        )
    web, end_frame, cap = (unused(name, layout) for name in ("web", "end-frame", "end-cap"))
    blanks = Blank(web, crank), Blank(end_frame, FRAME, 1, "frame"), Blank(cap, crank, 1, "cap")
    bridge = construction.crank_pin(place_of(pin)._replace(hosts=(crank, web)))
    own = {shaft: construction.main_shaft(place_of(shaft)), pin: replace(bridge, slotted=pin.slotted)}
    throw = abs(pin.centre - shaft.centre)
    own |= {
        j: _off_throw(j, shaft.centre, throw) for j in layout.joints if j != shaft and is_of_drive(layout, j)
    }
    onward = place_of(shaft)._replace(name=f"{shaft.name}-end", hosts=(web, cap), riders=(end_frame,))
    return replace(
        layout,
        plates=layout.plates | {blank.name: blank for blank in blanks},
        joints=(*(own.get(joint, joint) for joint in layout.joints), construction.main_shaft(onward)),
        unfinished=layout.unfinished | {end_frame},
        bay=Bay(crank, web, end_frame, cap),
        floor=_floor(layout, output),
    )


def _off_throw(joint: Joint, axis: complex, throw: float) -> Joint:
    """A knob or a motor's post, moved out if its hole would take the crank pin: its plate could pass for a web."""
    arm = joint.centre - axis
    if joint.link == FRAME or abs(abs(arm) - throw) >= OFF_THROW:
        return joint
    return replace(joint, centre=axis + arm / abs(arm) * (throw + OFF_THROW))


def place_of(joint: Joint) -> Place:
    return Place(joint.purpose, joint.name, joint.link, joint.centre, joint.hosts, joint.riders, joint.size)


def main_shafts(layout: Layout) -> tuple[Joint, Joint]:
    """The one that turns a bay's crank, and the one that its web turns."""
    rear, front = layout.having(Purpose.SHAFT)
    return rear, front


def crank_pin(layout: Layout) -> Joint | None:
    """The one that joins a bay's crank to its web."""
    return next(
        (pin for pin in layout.having(Purpose.PIN) if layout.bay and layout.bay.web in pin.hosts), None
    )


def is_of_drive(layout: Layout, joint: Joint) -> bool:
    """Whether it holds something behind the first frame, and so is in the first bay alone."""
    return any(layout.plates[plate].stage < 0 for plate in joint.plates)


def clears_next_bay(layout: Layout, levels: Mapping[str, int], nut_up: Mapping[Joint, bool]) -> bool:
    """Whether all that stands out behind the next bay's frame clears this bay, wherever it is in plan."""
    tiers, passing = layout.tiers, (*main_shafts(layout), *layout.hung_in_bay)
    joints = (joint for joint in layout.joints if joint not in passing and not is_of_drive(layout, joint))
    items = [item for joint in joints for item in joint.items(tiers, levels, nut_up[joint])]
    foremost = max(levels[name] for name, plate in layout.plates.items() if plate.stage == 0)
    front = max(foremost * tiers.pitch + tiers.thickness, *(item.top for item in items))
    front = max([front, *(spring.top for spring in layout.springs)])
    behind = min(0, *(item.z for item in items))
    return front + CLEAR <= levels[layout.frames[-1]] * tiers.pitch + behind


def unused(name: str, layout: Layout) -> str:
    while name in layout.plates or name in layout.sweep.chain.links:
        name = f"kit-{name}"
    return name


def _floor(layout: Layout, output: str) -> float | None:
    """An output that stays below the crank may be a foot. The frames then stay above its highest step."""
    chain = layout.sweep.chain
    if output not in chain.holes:
        return None
    link = chain.holders[output][0]
    step = float(layout.sweep.path(chain.links[link][output], link, FRAME).imag.max())
    return step if step < chain.links[FRAME][chain.pivot].imag else None
