"""What every command does with its design: stack it, write what was asked for, and say what came of it."""

import argparse
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from linksynth import checks
from linksynth.analysis.duty import is_short
from linksynth.designs.design import (
    Design,
    copies_of,
    document_of,
    edits_of,
    loading_of,
    mechanism_of,
    table_of,
    title_of,
    with_edits,
    with_max_error,
    with_title,
)
from linksynth.errors import InfeasibleError, InputError, UndersizedError
from linksynth.families.spatial.design import Spatial
from linksynth.files import json_text
from linksynth.kinematics.drives import Actuator
from linksynth.words import listed

from ..api.own_machine import with_preload, with_wall
from ..export.motion_table import require_unchanged, write_table
from ..shop.shop import Shop
from . import options, summary
from .numbers import require_input_units
from .places import checked_places
from .progress import progress

if TYPE_CHECKING:
    from ..builds.build import Build, Rival

T = TypeVar("T")


def chosen(args: argparse.Namespace, answers: Sequence[T]) -> T:
    return answers[checks.picked(1 if args.pick is None else args.pick, len(answers))]


def deliver(
    args: argparse.Namespace,
    design: Design,
    shop: Shop,
    listing: Sequence[str] = (),
    more: Mapping[str, Any] = {},
    advice: Sequence[str] = (),
    rivals: "tuple[Rival, ...]" = (),
    window: Sequence[float] | None = None,
    *,
    notes: Sequence[str] = (),
    choices: int = 1,
) -> str:
    """`notes` go before the summary, `more` into the JSON, and a search's `advice` among the warnings.

    With --verbose the `listing` of answers comes first. Without, they are only counted: those in `more`, or `choices`.
    """
    from ..builds.builders import built
    from ..export.csv_files import motion_csv
    from .brief import brief

    if not isinstance(design, Spatial):
        require_input_units(args, mechanism_of(design).chain.drive)
        mechanism_of(design).speed(args.rpm)  # refused now, for a linear input
    copies = copies_of(design)
    if getattr(args, "range", None) and not isinstance(design, Spatial):
        design = _rocking(design, args.range)
    design = with_preload(design, getattr(args, "preload", None))
    if getattr(args, "max_error", None) is not None:
        design = with_max_error(design, args.max_error)
    if args.turn not in (None, design.turn):
        design = design.turned(args.turn)
    design = options.repeated(args, design, copies)
    if getattr(args, "wall", False):
        design = with_wall(design)
    if args.angles:
        design.linkage.motion(args.angles)  # refused now, rather than after the kit is written
    duty = options.duty(args)
    rpm, bare = duty.rpm if duty else None, None
    csv = checked_places(args)
    choices = len(more["answers"]) if "answers" in more else choices
    with progress("Building") as report:
        document, build = document_of(design), None
        try:
            build = built(design, shop, duty, rivals, window)
            shop = build.shop  # with any sizes that the duty chose
            document |= {"figures": build.figures, "warnings": build.warnings}
            advice = [*advice, *_outgrown(build, window)]
        except InfeasibleError as fault:
            fault = _naming_the_flags(args, design, fault)
            if choices > 1 and copies_of(design):
                fault = InfeasibleError(
                    f"{fault} Or try another --pick: the answers were judged as one copy."
                )
            if args.out is not None:
                raise fault from None
            document |= _without_a_kit(design, shop, fault)
            if duty and not is_short(duty):
                bare = loading_of(design, duty)
                document["figures"]["duty"] = bare.figures()
            elif duty:
                document["warnings"].append(_no_forces(design))
        document["warnings"] = [*document["warnings"], *advice]
        table = {}
        if csv or args.angles:
            loaded = build or bare
            table = loaded.table(args.angles) if loaded else table_of(design, args.angles, rpm)
        if csv:
            rows = motion_csv(table)
            require_unchanged(csv, rows)  # refused now, rather than after the kit is written
        if build and args.out is not None:
            from ..export.kit_files import export

            export(build, args.out, args.stl, args.glb, report)
        if csv:
            write_table(csv, rows)
    if args.json:
        motion = {"motion": {name: column.tolist() for name, column in table.items()}} if args.angles else {}
        return json_text({**document, **more, **motion}).rstrip()
    poses = summary.poses(design, table, rpm) if args.angles else ()
    if not args.verbose:
        return "\n".join([*brief(args, design, document, build, notes, choices), *poses])
    whole = summary.design(design, document, build.shop if build else None, args.out)
    return "\n".join([*notes, *[""] * bool(notes), *listing, *whole, *poses])


def _outgrown(build: "Build", window: Sequence[float] | None) -> list[str]:
    """A search keeps the Shop's own sizes inside its window, but the duty may need larger ones."""
    from ..builds.planar import PlanarBuild

    if not (window and isinstance(build, PlanarBuild) and (parts := build.outside(window))):
        return []
    return [
        f"Widen the window, or search again with this kit's shop.toml: as built for the duty, {listed(parts)} "
        f"would stand up to {max(parts.values()):.2g} mm outside it."
    ]


def _naming_the_flags(args: argparse.Namespace, design: Design, fault: InfeasibleError) -> InfeasibleError:
    """A larger size is told as the --scale to give, which counts any that was given already, and its --range."""
    if not isinstance(fault, UndersizedError) or "scale" not in args:
        return fault
    flags = f"--scale {(args.scale or 1) * fault.factor:.12g}"
    if _is_linear(design) and (ends := fault.ends or args.range):
        flags += f" --range {ends[0] * fault.factor:.12g} {ends[1] * fault.factor:.12g}"
    return InfeasibleError(f"{fault} For that size, give {flags}.")


def _is_linear(design: Design) -> bool:
    return not isinstance(design, Spatial) and not mechanism_of(design).chain.drive.periodic


def _no_forces(design: Design) -> str:
    effort = "force" if _is_linear(design) else "torque"
    return (
        f"No {effort} or pin loads are given: they need the kit's masses and joints, so make it stack first."
    )


def _rocking(design: Design, ends: Sequence[float]) -> Design:
    """As a plain Linkage, since most families describe a whole turn."""
    mechanism = mechanism_of(design)
    chain = mechanism.chain
    if chain.drive.periodic and chain.range == checks.crank_range(ends):
        return design
    if mechanism.task:
        raise InputError(
            f"Leave out --range: this design's {'timing chart' if mechanism.timing else 'task'} sets the crank's range."
        )
    driven = chain.drive.pins if isinstance(chain.drive, Actuator) else chain.crank
    linkage: Design = design.linkage.drive(driven, range=ends, clockwise=chain.clockwise)
    return with_edits(with_title(linkage, title_of(design)), edits_of(design)).turned(design.turn)


def _without_a_kit(design: Design, shop: Shop, fault: InfeasibleError) -> dict[str, Any]:
    """With no kit asked for, the motion is still worth knowing."""
    from ..machine.accuracy import accuracy_figures, accuracy_warnings

    figures, warnings = design.figures, [*design.warnings, f"It cannot be built as it is. {fault}"]
    # The model of cutting error holds only while that error is small beside the links.
    if not isinstance(design, Spatial) and shop.cut_error < figures["longest_link"] / 100:
        figures |= accuracy_figures(design, shop, None)
        warnings += accuracy_warnings(design, shop, figures)
    return {"figures": figures, "warnings": warnings}
