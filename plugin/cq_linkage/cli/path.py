"""The path command: its flags, and what it prints."""

import argparse
from typing import TYPE_CHECKING

from linksynth.errors import InputError
from linksynth.words import figure

from ..api.finding import find_path
from . import options
from .answers import listing, side_by_side
from .deliver import chosen, deliver
from .options import add, given
from .own_coordinates import BOX, before_search, tuning_flags
from .progress import progress

if TYPE_CHECKING:
    from ..finding.path_request import PathRequest
    from ..finding.shortlist import Entry


def path_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "curve",
        metavar="FILE",
        nargs="+",
        help="a curve in an SVG or a DXF; or points in order, in a CSV or as X,Y words. A third number is a "
        "point's crank angle",
    )
    group = parser.add_argument_group("your machine, in the path's own coordinates")
    add(group, "--width", "MM", "scale the path to this width (default: as drawn)")
    group.add_argument("--rocks", action="store_true", default=None, help="the crank need not turn fully")
    group.add_argument(
        "--clockwise",
        action=argparse.BooleanOptionalAction,
        help="which way the crank turns while the point runs as drawn (default: whichever is better; "
        "counter-clockwise for timed points)",
    )
    add(group, "--window", BOX, "pivots and moving parts stay inside")
    add(group, "--pivots-in", BOX, "where fixed pivots may be, the crank's too")
    limits = options.limits(parser, "3 diameters of the path, at least 120 with M3; or enough to reach it")
    add(limits, "--links", "4|6|8", "counting the frame (default: the fewest that meet --max-error)")
    tuning_flags(limits)
    options.kit(parser, pick=True, rocking=False)


def path(args: argparse.Namespace) -> str:
    from ..builds.build import Rival
    from ..finding.path_answers import shortlist
    from ..finding.path_request import path_request
    from ..finding.shortlist import MOST_ANSWERS

    if args.turn is not None:
        raise InputError(
            "Leave out --turn, and turn the drawing: this kit lies in the path's own coordinates."
        )
    duty, like = before_search(args, MOST_ANSWERS)
    request = path_request(
        **given(args, find_path) | {"shop": options.shop(args), "like": like, "duty": duty}
    )
    with progress("Searching") as report:
        entries = shortlist(request, progress=report)
        entry = chosen(args, entries)
        rows = [side_by_side(each.name, each.links, each.answer, "slot_length") for each in entries]
    rivals = tuple(Rival(each.name, each.answer.design, row) for each, row in zip(entries, rows, strict=True))
    table = listing(
        "The linkages found", rows, "mm", ("min_transmission", "acceleration_per_radian"), args.pick
    )
    advice = _advice(request, entries[0])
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


def _advice(request: "PathRequest", best: "Entry") -> list[str]:
    from ..finding.path_refusals import ways_closer

    if best.answer.error <= request.max_error:
        return []
    allowed = figure(request.max_error, " mm")
    missed = f"No design found follows the path to {allowed}, the default max_error."
    return [f"{missed} {ways_closer(request, best)}".rstrip()]
