"""The answers of one search, side by side."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from linksynth.designs.design import mechanism_of
from linksynth.kinematics.jet import Floats
from linksynth.words import rough

from ...builds.build import Rival
from ...builds.planar import PlanarBuild
from .plot import STYLES, Plot
from .timing_plots import with_chart


class Comparison(NamedTuple):
    """Each row is a name, whether it is the kit's own design, and its cells."""

    heads: list[str]
    rows: list[tuple[str, bool, list[str]]]


def comparison(build: PlanarBuild) -> Comparison | None:
    if not build.rivals:
        return None
    unit = build.mechanism.output.unit.strip()
    heads = {
        "links": "Links",
        "error": f"Error on paper, {unit}",
        "error_as_built": f"As built, {unit}",
        "lost_motion": f"Play, {unit}",
        "envelope": "Envelope, mm",
        "slot_length": "Slot, mm",
        "acceleration_per_radian": f"Peak, {unit}/rad²",
        "pieces": "Pieces",
    }
    if build.mechanism.guidance:
        del heads["slot_length"]
        heads |= {"angle_error": "Angle error, °"} if "angle_error" in build.figures else {}
        heads["min_transmission"] = "Transmission, °"
    rows = [
        (answer.name, _is_own(build, answer), [_cell(answer.figures, key, build) for key in heads])
        for answer in _answers(build)
    ]
    return Comparison(list(heads.values()), rows)


def rival_plots(build: PlanarBuild, angles: Floats) -> Iterator[Plot]:
    timing = build.mechanism.timing
    if not (timing and build.rivals):
        return
    shown, note = overlaid(build)
    timings = {answer.name: mechanism_of(answer.design).timing for answer in shown}
    curves = {name: own.reading(angles) for name, own in timings.items() if own}
    unit = timing.output.unit.strip()
    yield with_chart(Plot("rivals", "The answers, overlaid", unit, angles, curves, note), timing)


def overlaid(build: PlanarBuild) -> tuple[list[Rival], str]:
    """The answers to draw over each other, and a note on them."""
    if not build.rivals:
        return [], ""
    answers = _answers(build)
    # There are only so many kinds of line, and the kit's own design keeps the solid one.
    shown = sorted(answers, key=lambda answer: not _is_own(build, answer))[:STYLES]
    note = "The first is this kit."
    if len(shown) < len(answers):
        note += f" Only {len(shown)} of the {len(answers)} answers are drawn."
    return shown, note


def _answers(build: PlanarBuild) -> list[Rival]:
    """Numbered in the search's order. The kit's own design comes first, if it is not among them."""
    answers = [rival._replace(name=f"{n}. {rival.name}") for n, rival in enumerate(build.rivals, 1)]
    if any(_is_own(build, answer) for answer in answers):
        return answers
    counts = {"links": len(build.mechanism.chain.links), "pieces": len(build.pieces)}
    return [Rival("The chosen design", build.design, build.figures | counts), *answers]


def _is_own(build: PlanarBuild, answer: Rival) -> bool:
    return answer.design.dimensions == build.design.dimensions


def _cell(figures: Mapping[str, Any], key: str, build: PlanarBuild) -> str:
    value = figures.get(key)
    if value is None:
        return "–"
    if key in ("error", "angle_error") and build.mechanism.guidance:
        value = round(value, 4)  # a target that is met exactly leaves only rounding noise
    if key == "envelope":
        left, bottom, right, top = value
        return f"{right - left:.0f} x {top - bottom:.0f}"
    return str(value) if key in ("links", "pieces") else rough(value, "")
