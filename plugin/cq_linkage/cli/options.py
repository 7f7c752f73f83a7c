"""Flags that several commands share. Each is named as the Python keyword that it sets."""

import argparse
import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Protocol

from linksynth.analysis.duty import Duty, checked_duty
from linksynth.designs.copies import Copies
from linksynth.designs.design import Design
from linksynth.errors import InputError

from ..shop.data import table
from ..shop.materials import material_names
from ..shop.rolling import rail_names
from ..shop.shop import Shop
from ..shop.stock import bearing_names, drive_names
from .numbers import Numbers


class Flags(Protocol):
    """A parser, or a group of its flags."""

    def add_argument(self, *flags: str, **options: Any) -> argparse.Action: ...


def add(group: Flags, flag: str, unit: Any, help: str, **more: Any) -> None:
    """A flag that takes a number, or one for each unit in a tuple."""
    if isinstance(unit, tuple):
        more["nargs"] = len(unit)
    group.add_argument(flag, action=Numbers, metavar=unit, help=help, **more)


def given(args: argparse.Namespace, target: Callable[..., Any]) -> dict[str, Any]:
    """The flags that were given and that `target` has a keyword for."""
    names = inspect.signature(target).parameters
    return {name: value for name, value in vars(args).items() if name in names and value is not None}


def lengths(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the four-bar")
    add(group, "--ground", "MM", "from the crank's pivot O to the rocker's pivot C", required=True)
    add(group, "--crank", "MM", "from O to the crank pin A", required=True)
    add(group, "--coupler", "MM", "from A to the rocker pin B", required=True)
    add(group, "--rocker", "MM", "from C to B", required=True)
    add(group, "--branch", "1|-1", "1 (default) has B left of the line from A to C, and -1 right")
    clockwise(group)


def clockwise(group: Flags) -> None:
    group.add_argument(
        "--clockwise", action="store_true", default=None, help="the crank angle grows clockwise, from +x"
    )


def stretch(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the straight stretch or the dwell")
    add(group, "--start", "DEG", "the crank angle at which it starts (default: the best for the span)")
    add(group, "--span", "DEG", "the crank angle that it lasts")
    add(group, "--max-error", "MM", "find the longest span within this band (degrees for a lever)")


def scale(parser: argparse.ArgumentParser) -> None:
    add(parser, "--scale", "FACTOR", "multiply every length of the linkage, but not the pins or the plates")


def scaled(args: argparse.Namespace, design: Design) -> Design:
    return design if args.scale is None else design.scaled(args.scale)


def repeated(args: argparse.Namespace, design: Design, copies: Copies | None) -> Design:
    """A flag that is left out keeps what the design's `copies` had."""
    return design.repeated(**(copies or Copies())._asdict() | given(args, Design.repeated))


def limits(parser: argparse.ArgumentParser, longest: str) -> Flags:
    group = parser.add_argument_group("limits on the search")
    add(group, "--min-transmission", "DEG", "the least transmission angle (default 30)")
    add(
        group,
        "--min-link",
        "MM",
        "the least distance between two pins of a link (default: what the pins need)",
    )
    add(group, "--max-link", "MM", f"the greatest such distance (default {longest})")
    add(group, "--max-ratio", "N", "the longest over the shortest (default 10)")
    add(group, "--max-error", "MM", "as built, or on paper with --cut-error 0 (default 2%% of the travel)")
    group.add_argument(
        "--minimise",
        choices=("error", "size", "acceleration", "torque"),
        help="the error (default); or the longest link, peak acceleration or peak torque, within --max-error",
    )
    return group


def as_json(group: Flags) -> None:
    group.add_argument("--json", action="store_true", help="print one JSON object, and nothing else")


def joint_value(text: str) -> tuple[str, str]:
    joint, equals, value = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"give a joint and a size, such as A=M4 or B=623, not {text!r}")
    return joint, value


def shop_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the shop")
    group.add_argument(
        "--shop",
        metavar="PRESET_OR_FILE",
        help=f"{', '.join(table('shops'))}, or a TOML file; flags override it",
    )
    group.add_argument("--construction", help="of the joints: sleeved (default), bolted, printed or machined")
    group.add_argument("--outline", help="of the links: hull (default) or slim")
    group.add_argument("--frame", help="its outline: hull (default) or rectangle")
    add(group, "--thickness", "MM", "of the sheet, as measured (default 3)")
    add(group, "--thickness-error", "MM", "how far any plate may differ from that (default 0)")
    group.add_argument("--material", help=f"{', '.join(material_names())} (default: plywood)")
    add(group, "--kerf", "MM", "the width of the cut (default 0, for software that adds its own)")
    group.add_argument("--pin", metavar="SIZE", help="the screws: M3 (default), M4, M5, M6 or M8")
    add(group, "--clearance", "MM", "a running hole's diameter less its sleeve's or screw's (default 0.1)")
    add(group, "--cut-error", "MM", "three standard deviations of a hole's place (default 0.1)")
    group.add_argument(
        "--sheet", metavar="WxH", help="the size of your sheets (default: one, as large as needed)"
    )
    add(group, "--link-width", "MM", "of each link (default 12 with M3)")
    each: dict[str, Any] = {"nargs": "+", "action": "extend", "type": joint_value}
    group.add_argument(
        "--pins", metavar="JOINT=SIZE", help="other screws for single joints, such as A=M5", **each
    )
    group.add_argument(
        "--bearings",
        metavar="JOINT=TYPE",
        help=f"pressed ball bearings: {', '.join(bearing_names())}",
        **each,
    )
    add(group, "--interference", "MM", "a bearing's diameter less its hole's (default 0.03)")
    add(group, "--shaft", "MM", "the diameter of a machined kit's shaft")
    group.add_argument("--rail", help=f"for a machined slide: {', '.join(rail_names())}")
    group.add_argument("--drive", help=f"handle (default), {', '.join(drive_names())}")
    add(group, "--max-tilt", "DEG", "how far a spatial kit's rod ends can tilt (default 20)")
    group = parser.add_argument_group("the cut files")
    add(group, "--gap", "MM", "between parts on a sheet (default 2)")
    add(group, "--margin", "MM", "from a sheet's edges (default 3)")
    group.add_argument(
        "--marks", action=argparse.BooleanOptionalAction, help="engrave names; cutting services want none"
    )
    group.add_argument("--flatten", action=argparse.BooleanOptionalAction, help="draw arcs as short lines")
    add(group, "--stroke-width", "MM", "of the lines in SVG (default 0.1)")
    group.add_argument("--cut-colour", metavar="RRGGBB", help="of the cuts (default red)")
    group.add_argument("--mark-colour", metavar="RRGGBB", help="of the marks (default blue)")
    add(
        group, "--min-hole", "MM", "warn of a smaller hole (default: half the thickness; in metal, all of it)"
    )
    add(group, "--min-web", "MM", "warn of less material between cuts (default: half the thickness)")


def kit(parser: argparse.ArgumentParser, pick: bool = False, rocking: bool = True) -> None:
    """`rocking` adds --range, for a command whose design does not set its own."""
    shop_flags(parser)
    group = parser.add_argument_group("the duty, for torque, pin loads and stress")
    group.add_argument(
        "--duty", metavar="FILE", help="masses, gravity, loads and springs, as TOML; flags override it"
    )
    add(group, "--rpm", "RPM", "the crank's speed")
    add(group, "--load", "N", "steady, against the working stroke; in N·m for a lever or a shaft")
    group.add_argument(
        "--preload", action=argparse.BooleanOptionalAction, help="add a stock spring that takes up the play"
    )
    group = parser.add_argument_group("several on one crankshaft")
    add(group, "--phases", "DEG", "a bay for each, with its crank this far ahead, such as 0 180", nargs="+")
    group.add_argument(
        "--mirror", action=argparse.BooleanOptionalAction, help="a mirror image on each bay's crank pin"
    )
    group = parser.add_argument_group("the motion, pose by pose (at 1 rad/s without --rpm)")
    add(
        group,
        "--angles",
        "DEG",
        "list every point and link at these crank angles (a linear input: mm)",
        nargs="+",
    )
    answer = answer_flags(parser, pick)
    if rocking:
        add(
            answer,
            "--range",
            ("FROM", "TO"),
            "build it for a crank that only rocks, as a servo does; or a stroke, in mm",
        )
    add(answer, "--turn", "DEG", "lay the kit so that its line or slide runs at this angle")
    answer.add_argument(
        "--wall", action="store_true", help="mount it on your own wall: a drill pattern in place of the frame"
    )
    answer.add_argument("--glb", action="store_true", help="add the moving assembly as glTF")


def answer_flags(parser: argparse.ArgumentParser, pick: bool) -> Flags:
    group = parser.add_argument_group("the answer")
    group.add_argument("--csv", metavar="FILE", help="write the table of the motion, as a kit's motion.csv")
    if pick:
        add(group, "--pick", "N", "take the Nth answer of the list, rather than the first")
    group.add_argument("-o", "--out", metavar="DIR", help="write the kit to this folder")
    group.add_argument("--stl", action="store_true", help="add an STL of each cut part")
    group.add_argument("--verbose", action="store_true", help="print every answer and every figure")
    as_json(group)
    return group


def shop(args: argparse.Namespace) -> Shop:
    source = args.shop
    base, flags = Shop() if source is None else Shop.load(source), given(args, Shop)
    for name in {"pins", "bearings"} & set(flags):
        flags[name] = {**getattr(base, name), **_by_joint(name, flags[name])}
    return replace(base, **flags)


def duty(args: argparse.Namespace) -> Duty | None:
    return checked_duty(None if args.duty is None else Duty.read(args.duty), args.rpm, args.load)


def _by_joint(name: str, pairs: list[tuple[str, str]]) -> dict[str, str]:
    sizes: dict[str, str] = {}
    for joint, size in pairs:
        first = sizes.setdefault(joint, size)
        if first.lower() != size.lower():
            raise InputError(f"Give {joint} once in --{name}: it has both {first} and {size}.")
    return sizes
