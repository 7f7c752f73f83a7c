"""What `timing`, `path` and `poses` share: each searches, or tunes a design, in the user's own coordinates."""

import argparse

from linksynth import checks
from linksynth.analysis.duty import Duty
from linksynth.designs.design import Design
from linksynth.saved import load

from . import options
from .places import checked_places

BOX = ("X0", "Y0", "X1", "Y1")


def tuning_flags(group: options.Flags, fixed: str = "the holes of that design that must stay") -> None:
    group.add_argument("--like", metavar="DESIGN.json", help="tune this design, rather than search")
    group.add_argument("--fix", metavar="HOLE", nargs="+", help=fixed)


def before_search(args: argparse.Namespace, most_answers: int) -> tuple[Duty | None, Design | None]:
    """The duty, and the design to tune. What would be refused after a long search is refused now."""
    duty = options.duty(args)
    checked_places(args)
    checks.count("pick", 1 if args.pick is None else args.pick, 1, most_answers)
    return duty, None if args.like is None else load(args.like)
