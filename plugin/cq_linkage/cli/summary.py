"""What the commands print for people, in full: for a design, that is with --verbose."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from linksynth.analysis.leverage import leverage_unit
from linksynth.analysis.table import input_column
from linksynth.designs.design import Design, description_of, mechanism_of
from linksynth.families.four_bar import FourBar
from linksynth.families.special_points import SpecialPoint, SpecialPoints
from linksynth.words import Fact, dimension, figure

from ..present import wording
from ..shop.shop import Shop
from ..stack.lie import turn_of

WIDTH = 100


def rows(pairs: Iterable[Fact], width: int = WIDTH) -> Iterator[str]:
    for label, text in pairs:
        lines = textwrap.wrap(text, width, initial_indent=f"  {label:<13} ", subsequent_indent=" " * 16)
        yield from (line.replace("\0", " ") for line in lines)


def unbroken(words: Iterable[str]) -> str:
    """A list for `rows`, which keeps each of its items on one line."""
    return ", ".join(word.replace(" ", "\0") for word in words)


def kit_heading(out: str | None) -> str:
    if out is None:
        return "Kit (add -o DIR to write it)"
    return f"Kit written to {out}: open its report.html first"


def design(design: Design, document: Mapping[str, Any], shop: Shop | None, out: str | None) -> Iterator[str]:
    """`shop` is None if the design cannot be built."""
    figures, description = document["figures"], description_of(design)
    yield description.title
    yield from rows(description.reading.facts if description.reading else ())
    yield from rows([("Dimensions", unbroken(description.dimensions))])
    yield from rows(wording.motion_rows(design, figures))
    if (turn := turn_of(design, shop) if shop else design.turn) is not None:
        yield from rows([("Turned", f"{wording.lying(design, turn)}; the dimensions are not turned")])
    if "binding" in document and shop:
        from linksynth.synthesis.poses.pairing import EXACT

        from ..finding.remedies import remedies  # it loads shapely, which --help must not

        # Only the smallest or the smoothest design is bound by its error.
        is_thrifty = "max_error" in document["binding"]
        relax = "; ".join(remedies(document["binding"], shop, may_grow=not is_thrifty))
        is_exact = mechanism_of(design).guidance is not None and figures["error"] < EXACT
        gain = "to go further" if is_thrifty else "for less error"
        if is_exact and not is_thrifty:
            gain = "it is exact; for more choice"
        bound = f"{', '.join(document['binding'])} ({gain}: {relax})" if relax else "none"
        yield from rows([("Bound by", bound)])
    if shop:
        from ..present.kit_wording import kit_rows  # so does this

        yield ""
        yield kit_heading(out)
        yield from rows(kit_rows(design, shop, figures))
    if "duty" in figures:
        yield from ("", "At work")
        yield from rows(wording.duty_rows(design, figures["duty"]))
    if document["warnings"]:
        yield ""
        yield from (f"Warning: {line}" for line in document["warnings"])


def point(found: SpecialPoint) -> str:
    words = [dimension("arm", found.arm)]
    words += ["the pin B itself"] if found.bend is None else [dimension("bend", found.bend)]
    words += [] if found.direction is None else [dimension("direction", found.direction)]
    words += [] if found.centre is None else [dimension("centre", list(found.centre))]
    return ", ".join(words + ["a cusp, where it stops and reverses"] * found.cusp)


def points(design: FourBar, found: SpecialPoints, at: float | None) -> Iterator[str]:
    def placed(label: str, one: SpecialPoint) -> str:
        return f"  {label}{point(one)}, at ({figure(one.x)}, {figure(one.y)})"

    limits = design.crank_limits
    turns = f"rocks between {limits[0]:.3f}° and {limits[1]:.3f}°" if limits else "turns fully"
    yield f"A {design.grashof} linkage, on branch {design.branch}. The crank {turns}."
    yield ""
    yield (
        "Chebyshev points:" if found.chebyshev else "It has no Chebyshev point. Try --at for a Ball point."
    )
    yield from (placed(f"crank at {one.angle:.2f}°: ", one) for one in found.chebyshev)
    if at is not None:
        yield ""
        yield f"With the crank at {at:g}°:"
        for label, one in (("Ball:      ", found.ball), ("4th-order: ", found.fourth_order)):
            yield placed(label, one) if one else f"  {label}at infinity"
        double = " (a double root)" if len(set(found.burmester)) < len(found.burmester) else ""
        yield from (placed("Burmester: ", one) + double for one in dict.fromkeys(found.burmester))
        if not found.burmester:
            yield "  Burmester: none that is real and finite, besides the pins A and B"


def listing(heading: str, entries: Sequence[Sequence[str]], pick: float | None) -> list[str]:
    """Numbered answers of one or more lines each, with the picked one starred."""
    lines = [f"{heading}, best first (--pick N takes another):" if len(entries) > 1 else f"{heading}:"]
    for n, (first, *more) in enumerate(entries, 1):
        lines += [f"{'*' if n == (pick or 1) else ' '} {n}. {first}", *(f"     {line}" for line in more)]
    return [*lines, ""] if entries else []


def special_answers(answers: Sequence[tuple[SpecialPoint, FourBar]], pick: float | None) -> list[str]:
    entries = []
    for found, design in answers:
        figures, unit = design.figures, mechanism_of(design).output.unit
        sizes = [
            f"{name} {figure(figures[name], unit)}"
            for name in ("stroke", "swing", "length", "error")
            if name in figures
        ]
        lasts = f"{'dwell' if design.output else 'straight for'} {figures['span']:.2f}°"
        entries.append((f"at {found.angle:.2f}°: {point(found)}", ", ".join([lasts, *sizes])))
    return listing("Coupler points", entries, pick)


def slider_answers(answers: Sequence[Design], pick: float | None) -> list[str]:
    entries = []
    for design in answers:
        words = [dimension(name, design.dimensions[name]) for name in ("reach", "gamma", "direction")]
        entries.append([", ".join([*words, f"stroke {figure(design.figures['stroke'], ' mm')}"])])
    return listing("Coupler points", entries, pick)


def trade_offs(figures: Mapping[str, Any]) -> dict[str, float]:
    names = (
        "error",
        "error_as_built",
        "lost_motion",
        "longest_link",
        "min_transmission",
        "acceleration_per_radian",
    )
    return {name: figures[name] for name in names}


def search_answers(answers: Sequence[Mapping[str, float]], unit: str, pick: float | None) -> list[str]:
    heads = (
        f"on paper {unit}",
        f"as built {unit}",
        f"play {unit}",
        "longest mm",
        "transmission °",
        f"peak {unit}/rad²",
    )
    entries = [["".join(f"{value:>15.4g}" for value in answer.values())] for answer in answers]
    heading, *lines = listing("Designs", entries, pick)
    return [heading, " " * 5 + "".join(f"{head:>15}" for head in heads), *lines]


def poses(design: Design, table: Mapping[str, Any], rpm: float | None) -> Iterator[str]:
    """A block for each row of the motion's table."""
    chain = mechanism_of(design).chain
    bays = ["", *(f"bay{n}_" for n in range(2, len(mechanism_of(design).phases) + 1))]
    width = max(len("point"), len(bays[-1]) + max(map(len, [*chain.holders, *chain.links])))

    def row(name: str, cells: Iterable[Any]) -> str:
        texts = (cell if isinstance(cell, str) else f"{round(cell, 4) + 0.0:.4f}" for cell in cells)
        return f"  {name:<{width}}" + "".join(f" {text:>13}" for text in texts)

    of_point = ("x_mm", "y_mm", "vx_mm_s", "vy_mm_s", "ax_mm_s2", "ay_mm_s2")
    of_link = ("angle_deg", "omega_rad_s", "alpha_rad_s2")
    drive = chain.drive
    for n, at in enumerate(table[input_column(chain)]):
        yield ""
        if drive.periodic:
            yield f"With the crank at {at:g}°, turning at {f'{rpm:g} rpm' if rpm else '1 rad/s'}"
        else:
            leverage = f"{figure(table['leverage'][n])} {leverage_unit(mechanism_of(design).output)}"
            yield f"With the {drive.noun} at {at:g} mm, moving at 1 mm/s; the leverage is {leverage}"
        yield row("point", ("x mm", "y mm", "vx mm/s", "vy mm/s", "ax mm/s²", "ay mm/s²"))
        for name in (bay + hole for bay in bays for hole in chain.holes):
            yield row(name, (table[f"{name}_{column}"][n] for column in of_point))
        yield row("link", ("angle °", "rad/s", "rad/s²"))
        for name in (bay + link for bay in bays for link in list(chain.links)[1:]):
            yield row(name, (table[f"{name}_{column}"][n] for column in of_link))
