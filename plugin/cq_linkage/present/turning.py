"""The arrow round a shaft that shows which way its crank angle grows."""

import numpy as np

from linksynth.designs.mechanism import Mechanism
from linksynth.kinematics.jet import Points, heading

# In degrees: half of the arc. The head is a share of the radius.
HALF_ARC, HEAD = 45.0, 0.15


def needs_arrow(mechanism: Mechanism) -> bool:
    """A task is followed in one direction only; and clockwise is not what a reader assumes."""
    return mechanism.task is not None or mechanism.chain.clockwise


def turning_arrow(shaft: complex, radius: float, middle: float, clockwise: bool) -> tuple[Points, Points]:
    """The arc from its tail to its tip, about the direction `middle`; and the head, with the tip in its middle."""
    sign = -1 if clockwise else 1
    arc = shaft + radius * np.asarray(heading(middle + sign * np.linspace(-HALF_ARC, HALF_ARC, 19)))
    back = (arc[-4] - arc[-1]) / abs(arc[-4] - arc[-1])
    return arc, arc[-1] + HEAD * radius * back * np.array([1 + 0.35j, 0, 1 - 0.35j])
