"""The first summary of a design, which fits one screen."""

import argparse
import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from linksynth.designs.design import Design, description_of
from linksynth.words import Fact

from ..builds.build import Build
from ..present import brief_wording
from ..present.gravest import GRAVE, fitting, gravity, shortest
from .summary import kit_heading, rows, unbroken

COLUMNS, LINES = 80, 24
# More rows of dimensions than this are not read.
MOST_DIMENSION_LINES = 3
# Of how a sketch was read, these only repeat the drawing.
AS_DRAWN = ("  links", "  lettered")
# On a full screen these rows give way to any warning, in this order; and then the lesser ones to grave warnings.
SPARE = ("Pivots", "Strength")
LESSER = (
    "Spring",
    "Bob",
    "Phase",
    "Fixing holes",
    "Runs",
    "Rods",
    "Deflection",
    "Leverage",
    "Copies",
    "Crank",
)


def brief(
    args: argparse.Namespace,
    design: Design,
    document: Mapping[str, Any],
    build: Build | None,
    notes: Sequence[str],
    choices: int,
) -> list[str]:
    """`build` is None if the design cannot be built, and `choices` counts the answers that --pick can take."""
    figures, description = document["figures"], description_of(design)
    reading = description.reading.facts if description.reading else ()
    head = _wrapped([*notes, description.title]) + _rows(fact for fact in reading if fact[0] not in AS_DRAWN)
    motion = dict(brief_wording.motion_rows(design, figures))
    does = [*motion.items(), *brief_wording.duty_rows(design, figures, build)]
    parts = list(brief_wording.parts_rows(build)) if build else []
    warnings = document["warnings"]

    def screen(dimensions: list[str], shown: list[str], without: Sequence[str] = ()) -> list[str]:
        lines = [*head, *dimensions, *_rows(row for row in does if row[0] not in without)]
        if build:
            kept = _rows(row for row in parts if row[0] not in without)
            lines += ["", *_wrapped([kit_heading(args.out)]), *kept]
        if shown:
            lines += ["", *_wrapped(f"Warning: {line}" for line in shown)]
        lines += ["", *_wrapped([_further(args, choices, _rest(warnings, shown, "duty" in figures))])]
        return lines

    dimensions = _rows([("Dimensions", unbroken(description.dimensions))])
    if len(dimensions) > MOST_DIMENSION_LINES or len(screen(dimensions, warnings)) > LINES:
        point = [word for word in description.dimensions if " k = " in word or "Ω" in word or "γ" in word]
        is_said = "Coupler point" in motion
        dimensions = [] if is_said else _rows([("Coupler point", unbroken(point))])
        does[len(motion) : len(motion)] = brief_wording.place_rows(design)

    def fits(shown: list[str], without: Sequence[str]) -> bool:
        return sum(map(bool, screen(dimensions, shown, without))) <= LINES

    grave = sum(gravity(warning) < len(GRAVE) for warning in warnings)
    needed = shortest(warnings)[: max(grave, 1)]
    without: list[str] = []
    for labels, wanted in ((SPARE, warnings), (LESSER, needed)):
        for label in labels:
            if not fits(wanted, without):
                without.append(label)
    lines = screen(dimensions, fitting(warnings, lambda shown: fits(shown, without)), without)
    return lines if len(lines) <= LINES else [line for line in lines if line]


def _rest(warnings: Sequence[str], shown: Sequence[str], has_duty: bool) -> str:
    """The first thing to look for in the whole summary."""
    if more := len(warnings) - len(shown):
        return f"{more} more warning{'s' * (more > 1)}"
    if set(shown) != set(warnings):
        return "the warnings in full"
    return "what is not modelled" if has_duty else "the other figures"


def _further(args: argparse.Namespace, choices: int, rest: str) -> str:
    """In one line."""
    pick = f"Answer {args.pick or 1:g} of {choices}: --pick N takes another. " if choices > 1 else ""
    return f"{pick}--verbose has {rest}."


def _rows(facts: Iterable[Fact]) -> list[str]:
    """A number stays on the line of its unit, or of what it counts."""
    return list(rows(((label, re.sub(r"(?<=\d) (?=[a-zN])", "\0", text)) for label, text in facts), COLUMNS))


def _wrapped(sentences: Iterable[str]) -> list[str]:
    """A flag or a folder's name stays whole, so that it can be copied."""
    wrapper = textwrap.TextWrapper(
        COLUMNS, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )
    return [line for sentence in sentences for line in wrapper.wrap(sentence)]
