"""What a machinist must know of a part, beyond its shape. Sizes are nominal, in mm."""

from typing import NamedTuple


class Cylinder(NamedTuple):
    """One length of a turned part. `fit` is a class of ISO 286, such as h6, or a thread, such as M12."""

    diameter: float
    length: float
    fit: str = ""
    note: str = ""


class Keyway(NamedTuple):
    """`start`, from the part's back end, and `length` are of its full width. The cutter's round ends lie beyond."""

    start: float
    length: float
    width: float
    depth: float
    turn: float = 0.0  # from the frontmost keyway, in degrees counter-clockwise as seen from the front


class BoltCircle(NamedTuple):
    """Plain holes through the widest step, equally spaced."""

    holes: int
    diameter: float
    circle: float


class Turned(NamedTuple):
    """`steps` run from the back, and `bore` goes right through."""

    material: str
    steps: tuple[Cylinder, ...]
    bore: Cylinder | None = None
    keyways: tuple[Keyway, ...] = ()
    ends: tuple[Cylinder | None, Cylinder | None] = (
        None,
        None,
    )  # a tapped hole or a seat, in the back and the front
    bolts: BoltCircle | None = None
    countersink: float = 0.0  # its diameter, at 90°, in the front of the bore
    flats: float = 0.0  # across two, on the first step
