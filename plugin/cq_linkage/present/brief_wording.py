"""The few facts that a maker reads first: what it does, how true, how large, and what to cut and buy."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from linksynth.designs.design import Design, description_of, mechanism_of
from linksynth.families.spatial.design import Spatial
from linksynth.words import Fact, figure, listed, rough

from ..builds.build import Build
from ..builds.planar import PlanarBuild
from ..constructions.choice import construction_of
from ..parts.cut import Cut
from ..parts.roles import Role
from . import wording
from .kit_wording import footprint, kit_rows, spatial_size_row

# The rows of the whole summary that are kept, by their labels.
MOTION = {
    *("Dwell", "Straight", "Chart", "Curve", "Points", "Poses", "Path", "Input", "Inputs", "Zeros"),
    *("Stroke", "Swing", "Output speed", "Runs", "Coupler point", "Leverage", "Copies", "Stride", "Bob"),
    *("Error", "Angle error", "Deflection", "Off time", "Fixing holes", "Phase"),
}
DUTY = {"Motor", "Actuator", "Strength"}
KIT = {"Actuator", "Input", "Rods", "Spring"}

# Washers and the like are counted under the word that they are asked for by.
NOUNS = {Role.PLAIN_NUT: "nut", Role.SHIM: "washer", Role.ROD: "threaded rod"}
MOST_KINDS = 6
GRAVITY = 9.81  # m/s²


def motion_rows(design: Design, figures: Mapping[str, Any]) -> Iterator[Fact]:
    for label, text in wording.motion_rows(design, figures):
        if label not in MOTION or (label == "Runs" and "angle_error" in figures):
            continue
        if label in ("Stroke", "Swing"):
            text = text.split(";")[0]
        yield label, text
    if not isinstance(design, Spatial) and mechanism_of(design).timing and figures["rests"]:
        worst = max(rest["error"] for rest in figures["rests"])
        yield "Rests", f"within {figure(worst, mechanism_of(design).output.unit)} on paper"


def duty_rows(design: Design, figures: Mapping[str, Any], build: Build | None) -> Iterator[Fact]:
    footing = _footing(build) if isinstance(build, PlanarBuild) else None
    if "duty" not in figures:
        if footing:
            yield "Strength", f"not checked: for its weight, {footing}"
        elif "frame_size" in figures and mechanism_of(design).output.of_origin:
            yield "Strength", "not checked: give the body's mass and gravity in a --duty file"
        elif "frame_size" in figures:
            yield "Strength", "not checked: --load checks it, and sizes the drive"
        return
    duty = figures["duty"]
    rows = dict(wording.duty_rows(design, duty))
    is_idle = not (duty["load"] or duty.get("acting"))
    if footing:
        yield "Load", f"its own weight on the feet is left out: {footing}"
    elif is_idle:
        yield "Load", "none given, so the motor moves only the parts: add --load"
    yield from ((label, text) for label, text in rows.items() if label in DUTY)
    if not duty["motor"]:
        yield from ((label, rows[label]) for label in ("Torque", "Force") if label in rows)
    elif "Strength" not in rows and (stresses := [*duty.get("bearing", ()), *duty.get("bending", ())]):
        usage = max(each["stress"] / each["limit"] for each in stresses)
        holds = "not checked under load" if footing or is_idle else "holds, by calculation"
        verdict = "too weak" if usage > 1 else holds
        yield "Strength", f"{verdict}: the worst place is at {usage:.0%} of its limit"


def _footing(build: PlanarBuild) -> str | None:
    """The load that stands for a walker's weight, unless its duty has loads already."""
    gait = mechanism_of(build.design).gait(build.design.turn)
    if not gait or (build.duty and build.duty.loads):
        return None
    # Each end of the body stands on one foot.
    force = build.figures["mass"] * GRAVITY / (2 if gait.mirror else 1)
    start, end = gait.stance()
    return f"push {gait.leg.name} up by {rough(force, ' N')} between {start}° and {end}° in a --duty file"


def place_rows(design: Design) -> Iterator[Fact]:
    """Of dimensions too many to show, those that fit a linkage into the user's own machine."""
    if isinstance(design, Spatial) or not mechanism_of(design).task:
        return
    words = description_of(design).dimensions
    if pivots := [word.removeprefix("pivot ") for word in words if word.startswith("pivot ")]:
        yield "Pivots", ", ".join(pivot.replace(" ", "\0") for pivot in pivots)
    if mechanism_of(design).timing:
        yield from (("Crank", word) for word in words if " points at " in word)


def parts_rows(build: Build) -> Iterator[Fact]:
    shop, figures = build.shop, build.figures
    if "frame_size" in figures:
        depth = figures["behind"] + shop.thickness + figures["in_front"]
        mass = rough(figures["mass"], " kg") if figures["mass"] >= 1 else f"{figures['mass'] * 1000:.0f} g"
        yield "Size", f"{footprint(build.design, figures)}, {depth:.0f} mm deep in all, {mass}"
        if isinstance(build, PlanarBuild) and build.stack.plan.has_wall:
            yield "Drill", f"your wall from drill-pattern.dxf; it must be {shop.thickness:g} mm thick"
    else:
        yield spatial_size_row(figures)
    yield _made_row(build)
    yield "Buy or turn" if construction_of(shop).rolls else "Buy", _bought(build)
    yield from ((label, text) for label, text in kit_rows(build.design, shop, figures) if label in KIT)


def _made_row(build: Build) -> Fact:
    shop, count, sheets = build.shop, build.figures["cut_parts"], build.figures["sheets"]
    size = " x ".join(f"{side:g}" for side in shop.sheet or [math.ceil(round(s, 6)) for s in sheets[0]])
    if construction_of(shop).prints:
        beds = f"{_counted(len(sheets), 'bed')} of {size} mm" + "; --sheet sets yours" * (not shop.sheet)
        return "Print", f"{count} parts in {shop.material}, on {beds}"
    stock = f"{_counted(len(sheets), 'sheet')} of {size} mm"
    return "Cut", f"{count} parts of {shop.thickness:g} mm {shop.material}, from {stock}"


def _bought(build: Build) -> str:
    roles = [piece.part.role for piece in build.pieces if not isinstance(piece.part, Cut)]
    kinds = Counter(
        NOUNS.get(role, role.name.lower().replace("_", " "))
        for role in roles
        if not role.is_yours and role is not Role.BALL
    )
    # A motor is drawn as several pieces.
    motor = [f"a {build.shop.drive}"] if kinds.pop("motor", 0) else []
    common = kinds.most_common()
    words = [_counted(count, noun) for noun, count in common[:MOST_KINDS]]
    if others := sum(count for _, count in common[MOST_KINDS:]):
        words.append(_counted(others, "other part"))
    return f"{listed([*motor, *words])}; see bom.csv" if motor or words else "nothing"


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}{'es' if noun.endswith('sh') else 's'}"
