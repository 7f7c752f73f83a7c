"""The steps that fit a kit into the user's machine."""

import math
from collections.abc import Iterator

from linksynth.kinematics.chain import FRAME
from linksynth.words import thousandths

from ...builds.planar import PlanarBuild
from ...builds.wall import PATTERN, wall_of
from ...stack.layout import Hole
from ...stack.stack import Stack
from ..kit_wording import actuator_sizes
from .page import Step

COUNTS = {1: "one", 2: "two", 3: "three", 4: "four"}


def drilling(build: PlanarBuild) -> Iterator[Step]:
    if wall := wall_of(build):
        stands_in = (
            f"The kit has no frame plate for bay 1: there, {FRAME} in these steps is your wall."
            if len(build.phases) > 1
            else f"The kit has no frame plate: {FRAME} in these steps is your wall."
        )
        text = (
            f"{stands_in} {wall.note} "
            f"Drill it as in {PATTERN}, seen from the front. Each x and y is the assembly's, in mm:"
        )
        lines = []
        for hole in (hole for hole in wall.holes if hole.diameter):
            place = (
                f"along {_spot(hole.start)} to {_spot(hole.end)}"
                if hole.is_slot
                else f"at {_spot(hole.start)}"
            )
            lines.append(f"{hole.name or 'a screw hole'}: {_size(hole)} {place}")
        yield Step("Drill your wall", text, lines)


def checking_actuator(build: PlanarBuild) -> Iterator[Step]:
    if sizes := build.figures.get("actuator"):
        closed, opened = build.mechanism.ends
        text = (
            f"It must run from {closed:g} to {opened:g} mm between the centres of its eyes. The kit is made for "
            f"one {actuator_sizes(sizes)}. Bush a larger hole, and pack a thinner eye with washers. "
            "Have it free to slide, or set its length as in each picture."
        )
        yield Step("Check your actuator", text)


def attaching(build: PlanarBuild) -> Iterator[Step]:
    if build.attached:
        text = "They lie as in assembly.step, and the kit has no screws for them. Fit each when you can reach it."
        yield Step("Fit your own parts", text, [f"{part.name}, on {part.plate}" for part in build.attached])


def mounting(stack: Stack) -> str:
    behind = math.ceil(-min(piece.z for piece in stack.pieces))
    if stack.layout.has_wall:
        return f"Keep more than {behind} mm clear behind your wall." if behind else ""
    count = sum(hole.role == "mount" for hole in stack.layout.holes[FRAME])
    holes = f'{COUNTS.get(count, count)} "mount" hole{"s" * (count > 1)}' if count else "edges"
    clear = f", with more than {behind} mm clear behind it" if behind else ""
    return f"Mount {FRAME} by its {holes}{clear}."


def _size(hole: Hole) -> str:
    if hole.fit == f"M{hole.diameter:g}":
        return f"tap {hole.fit}"
    return f"Ø{thousandths(hole.diameter)} {hole.fit}".strip()


def _spot(at: complex) -> str:
    return f"({thousandths(at.real)}, {thousandths(at.imag)})"
