"""The poses command: its flags, and what it prints."""

import argparse

from linksynth.errors import InputError

from ..api.finding import find_poses
from . import options
from .answers import listing, side_by_side
from .deliver import chosen, deliver
from .options import add, given
from .own_coordinates import BOX, before_search, tuning_flags
from .progress import progress

TOPOLOGIES = {4: "four-bar", 6: "four-bar with a driver dyad"}
OWN_FIGURES = ("angle_error", "angle_lost_motion", "reached_at")


def poses_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "poses",
        metavar="POSE",
        nargs="+",
        help="X,Y,ANGLE: the place of the body's origin and the angle of its x axis, in order; or one CSV file of them",
    )
    group = parser.add_argument_group("your machine, in the coordinates of the poses")
    add(group, "--pivots-in", BOX, "where fixed pivots may be")
    add(group, "--pins-in", BOX, "where the body's pins may be, in its own coordinates")
    add(group, "--window", BOX, "pivots and moving parts stay inside")
    group.add_argument(
        "--full-turn",
        action="store_true",
        default=None,
        help="the crank turns right round, with a driver dyad if need be (default: it may rock)",
    )
    options.clockwise(group)
    limits = options.limits(parser, "8 times the poses' spread, or enough to reach the boxes")
    add(limits, "--links", "4|6", "counting the frame; 6 has a driver dyad, and turns fully")
    tuning_flags(limits, "its pivots and body's pins that must stay")
    options.kit(parser, pick=True, rocking=False)


def poses(args: argparse.Namespace) -> str:
    from ..builds.build import Rival
    from ..finding.duty_names import require_known_names
    from ..finding.poses_answers import MOST_ANSWERS
    from ..finding.poses_remedies import advice, answers
    from ..finding.poses_request import poses_request
    from ..finding.targets import poses_target

    if args.turn is not None:
        raise InputError("Leave out --turn, and turn the poses: this kit lies in your own coordinates.")
    duty, like = before_search(args, MOST_ANSWERS)
    require_known_names(duty, like)
    stated = given(args, find_poses) | {"shop": options.shop(args), "like": like}
    request = poses_request(poses_target(stated.pop("poses")), **stated)
    with progress("Searching"):
        found = answers(request)
        design = chosen(args, found).answer.design
        rows = [side_by_side(TOPOLOGIES[each.links], each.links, each.answer, *OWN_FIGURES) for each in found]
        remarks = advice(request, found[0])
    rivals = tuple(
        Rival(row["topology"], each.answer.design, row) for each, row in zip(found, rows, strict=True)
    )
    more = ("angle_error", "angle_lost_motion", "min_transmission")
    table = listing("Linkages that carry the body", rows, "mm", more, args.pick)
    return deliver(args, design, request.shop, table, {"answers": rows}, remarks, rivals, request.task.window)
