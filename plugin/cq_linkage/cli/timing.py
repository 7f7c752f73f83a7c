"""The timing command: its flags, and what it prints."""

import argparse
from typing import TYPE_CHECKING

from linksynth.designs.design import mechanism_of
from linksynth.errors import InputError
from linksynth.words import figure

from ..api.finding import find_timing
from . import options
from .answers import listing, side_by_side
from .deliver import chosen, deliver
from .options import add, given
from .own_coordinates import BOX, before_search, tuning_flags
from .progress import progress

if TYPE_CHECKING:
    from ..finding.shortlist import Entry
    from ..finding.timing_request import TimingRequest


def timing_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "chart",
        metavar="ROW",
        nargs="+",
        help="ANGLE:POSITION or ANGLE:POSITION:LAW, or one CSV file of them. Two rows at one position are a rest. "
        "An angle may be any. A law is linear, harmonic, cycloidal or poly345",
    )
    group = parser.add_argument_group("your machine, with the crank's pivot at the origin")
    group.add_argument("--output", choices=("slide", "lever"), help="in mm (the default), or in degrees")
    options.clockwise(group)
    add(group, "--slide", ("X", "Y", "ANGLE"), "the line that the slide runs on (default: any along +x)")
    add(group, "--pivot", ("X", "Y"), "the lever's pivot (default: wherever is best)")
    group.add_argument("--sense", choices=("ccw", "cw"), help="how the lever turns as its position grows")
    add(group, "--window", BOX, "pivots and moving parts stay inside; a slide may stand out")
    add(group, "--pivots-in", BOX, "where fixed pivots may be")
    limits = options.limits(parser, "3 strokes, at least 120 with M3; for a lever 160; or enough to reach it")
    add(limits, "--links", "4|6|8", "counting the frame (default: the fewest that meet --max-error)")
    tuning_flags(limits)
    options.kit(parser, pick=True, rocking=False)


def timing(args: argparse.Namespace) -> str:
    from ..builds.build import Rival
    from ..finding.shortlist import MOST_ANSWERS
    from ..finding.timing_answers import shortlist
    from ..finding.timing_request import timing_request

    if args.turn is not None:
        raise InputError(
            "Leave out --turn, and give --slide or --pivot: this kit lies in your own coordinates."
        )
    duty, like = before_search(args, MOST_ANSWERS)
    stated = given(args, find_timing) | {"shop": options.shop(args), "like": like, "duty": duty}
    request = timing_request(**stated)
    with progress("Searching") as report:
        entries = shortlist(request, progress=report)
        entry = chosen(args, entries)
        rows = [side_by_side(each.name, each.links, each.answer, "slot_length") for each in entries]
        advice = [*_advice(request, entries[0]), *_overhangs(request, entry)]
    rivals = tuple(Rival(each.name, each.answer.design, row) for each, row in zip(entries, rows, strict=True))
    unit, more = "°" if request.task.turns else "mm", ("slot_length", "acceleration_per_radian")
    table = listing("The best of each topology", rows, unit, more, args.pick)
    return deliver(
        args,
        entry.answer.design,
        request.shop,
        table,
        {"answers": rows},
        advice,
        rivals,
        request.space.window,
    )


def _advice(request: "TimingRequest", best: "Entry") -> list[str]:
    from ..finding.timing_blame import costliest

    if best.answer.error <= request.max_error:
        return []
    allowed = figure(request.max_error, "°" if request.task.turns else " mm")
    more = ", or more links" if request.links[-1] < 8 and not request.like else ""
    return [
        f"No design found holds the chart to {allowed}, the default max_error: it may need another chart{more}. "
        + costliest(request, best.candidate)
    ]


def _overhangs(request: "TimingRequest", entry: "Entry") -> list[str]:
    """A slide may stand out of the window, but a yoke can do so by far more than a user expects."""
    from ..machine.envelope import slides_outside

    window, answer = request.space.window, entry.answer
    if window is None:
        return []
    return [
        f"Leave room for the {plate}, or pick another design: it reaches {excess:.0f} mm beyond the window, "
        "which does not bind a slide."
        for plate, excess in slides_outside(mechanism_of(answer.found), answer.stack, window).items()
    ]
