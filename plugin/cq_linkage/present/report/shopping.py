"""The shopping list: the kit's pieces, and the stock, fixings, drive and supplies that are no piece of it."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from linksynth.kinematics.chain import FRAME

from ...builds.build import Build
from ...builds.planar import PlanarBuild
from ...builds.spatial import SpatialBuild
from ...constructions.choice import construction_of
from ...cutting.bill import INCLUDED, bill
from ...shop.data import table
from .brief import BY_HAND, left_out, rating
from .page import Step

# Name, count, source and description.
Row = tuple[str, int, str, str]

SCREWS = (2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20)
# Each is listed if a step asks for it in these words.
SUPPLIES = {
    "wax": (r"Wax the ", "Paraffin or candle wax, for the slots"),
    "grease": (r"Grease the ", "Bearing grease"),
    "thread lock": (r"thread-locking", "Thread-locking compound, medium strength"),
    "tape": (r"\b[Tt]ape (it|each|the)\b", "Masking tape, to hold screws during assembly"),
}


def shopping(build: Build, steps: Sequence[Step]) -> list[Row]:
    rows = [*_stock(build), *(row for row in bill(build.counted, build.shop) if row[2] != INCLUDED)]
    if isinstance(build, PlanarBuild):
        rows += [*_drive(build), *_mounting(build)]
    elif isinstance(build, SpatialBuild):
        rows.append(_feet(build))
    asked = " ".join(f"{step.text} {step.after}" for step in steps)
    return rows + [(name, 1, "buy", what) for name, (cue, what) in SUPPLIES.items() if re.search(cue, asked)]


def _stock(build: Build) -> Iterator[Row]:
    shop = build.shop
    if construction_of(shop).prints:
        yield "filament", 1, "buy", f"Spool of {shop.material}"
        return
    sides = shop.sheet or [math.ceil(round(side, 6)) for side in build.figures["sheets"][0]]
    what = f"{shop.thickness:g} mm {shop.material}, {sides[0]:g} x {sides[1]:g} mm"
    yield "sheet", len(build.sheets), "buy", what + " or larger" * (not shop.sheet)


def _drive(build: PlanarBuild) -> Iterator[Row]:
    """A kit with a bracket has its motor among its pieces."""
    drive = build.shop.drive
    if not build.mechanism.chain.drive.periodic or drive in BY_HAND or build.stack.layout.bracket:
        return
    motor = "Reversing geared motor" if build.mechanism.chain.range else "Geared motor"
    if needed := rating(build):
        motor += f" that gives {needed}"
        if omitted := left_out(build):
            motor += f", and more under {omitted[0]}"
    row = table("hardware/drives").get(drive)
    if not row:
        yield "motor", 1, "buy", f"{motor}, and a coupling to the kit's shaft, unless your machine drives it"
    elif "flat" in row:
        yield "motor", 1, "buy", f"{motor}, with a bracket and a {row['bore']:g} mm D shaft"
    else:
        screw = _screw_for(row["screw"])
        yield "motor", 1, "buy", f"{motor}, with a bracket"
        holes = f"{row['screws']} holes on a {row['circle']:g} mm circle"
        yield "hub", 1, "buy", f"Flange coupling with {holes}, bored for your motor's shaft"
        yield "hub screw", row["screws"], "buy", f"{screw} screw and nut, to pass the hub and its plate"


def _mounting(build: PlanarBuild) -> Iterator[Row]:
    layout = build.stack.layout
    holes = [hole for hole in layout.holes[FRAME] if hole.role == "mount"]
    if holes and not layout.has_wall:
        what = f"{_screw_for(holes[0].diameter)} screw, with a washer and a stand-off, as long as your base needs"
        yield "mounting screw", len(holes), "buy", what


def _feet(build: SpatialBuild) -> Row:
    """Tall enough to keep the nuts under the frame off the table."""
    rig, base = build.arrangement.rig, build.arrangement.base
    lowest = min(hull.bounds(np.eye(4)[None])[0, 0, 2] for hull in rig.hulls() if hull.link == FRAME)
    tall = math.ceil(base.frame[2, 3] - lowest) + 1
    what = f"Foot or stand-off, {tall} mm tall or more, with an {rig.size.name} screw and a washer"
    return "foot", sum(hole.label == "mount" for hole in base.holes), "buy", what


def _screw_for(hole: float) -> str:
    return f"M{max((size for size in SCREWS if size <= hole), default=SCREWS[0]):g}"
