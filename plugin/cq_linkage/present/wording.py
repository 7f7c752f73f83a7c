"""A design and its figures in a maker's words, for the summary and for every other page."""

from collections.abc import Iterator, Mapping
from typing import Any

from linksynth.analysis.anatomy import coupler_point
from linksynth.analysis.guidance import Guidance
from linksynth.analysis.output import Output
from linksynth.analysis.timing import Timing
from linksynth.designs.design import Design, mechanism_of
from linksynth.families.spatial.design import Spatial
from linksynth.words import Fact, dimension, figure, line_angle, millimetres, rough

from . import guidance_wording, sizing_wording, spatial_wording, timing_wording
from .copies_wording import copies_rows
from .duty_wording import motor_rows, short
from .preload_wording import left_words

IN_MOST_KITS = "in 95 of 100 kits, with each hole cut a little out of place"

# No plain journal has as little friction as this.
ROLLING = 0.02


def motion_rows(design: Design, figures: Mapping[str, Any]) -> Iterator[Fact]:
    rows = list(_motion_rows(design, figures))
    if not isinstance(design, Spatial):
        rows += copies_rows(mechanism_of(design), figures)
    if sizing := figures.get("duty", {}).get("sizing"):
        return iter(sizing_wording.with_deflection(rows, sizing, mechanism_of(design).output))
    return iter(rows)


def _motion_rows(design: Design, figures: Mapping[str, Any]) -> Iterator[Fact]:
    if isinstance(design, Spatial):
        return spatial_wording.motion_rows(design, figures)
    mechanism = mechanism_of(design)
    if mechanism.timing:
        return _timing_rows(mechanism.timing, figures)
    if mechanism.guidance:
        return _guidance_rows(mechanism.guidance, mechanism.fixings, figures)
    if not mechanism.chain.drive.periodic:
        return _stroke_rows(mechanism.output, figures)
    return (_curve_rows if mechanism.is_curve else _planar_rows)(mechanism.output, figures)


def _stroke_rows(output: Output, figures: Mapping[str, Any]) -> Iterator[Fact]:
    """For a linear input."""
    drive, (low, high), found = output.chain.drive, output.chain.ends, figures["leverage"]
    stroke = f"{millimetres(high - low)} of stroke"
    yield "Input", f"{stroke}: the {drive.quantity} runs from {millimetres(low)} to {millimetres(high)}"
    if output.kind == "path":
        yield from _path_rows(output, figures)
    else:
        yield from _travel_rows(output, figures)
        if "lost_motion" in figures:
            yield from _accuracy_rows(figures, output.unit, output.kind)
    places = {low: found["first"], high: found["last"]}
    for extreme in ("least", "most"):
        if min(abs(found[extreme] - found[end]) for end in ("first", "last")) > 1e-3 * found["most"]:
            places[found[f"{extreme}_at"]] = found[extreme]
    along = ", ".join(f"{rough(round(places[at], 6), '')} at {at:.5g} mm" for at in sorted(places))
    yield "Leverage", f"{along}: {leverage_words(output)}"
    yield _transmission_row(figures)


def leverage_words(output: Output) -> str:
    load = {"path": "N along the path of", "slide": "N along the slide", "lever": "N·m on"}[output.kind]
    return f"the {output.chain.drive.noun}'s force in N for each {load} {output.name}, with friction left out"


def _curve_rows(output: Output, figures: Mapping[str, Any]) -> Iterator[Fact]:
    yield from _path_rows(output, figures)
    yield "No line", "no long part of it is straight; to measure one, give a span or a max_error"
    yield _transmission_row(figures)


def _path_rows(output: Output, figures: Mapping[str, Any]) -> Iterator[Fact]:
    width, height = figures["extent"]
    yield "Path", f"{figure(width)} x {figure(height, ' mm')}, of {output.name}, over the whole motion"
    if whole := figures.get("whole_path"):
        lost = f", {rough(whole['lost_motion'], ' mm')} of play across it" if "lost_motion" in whole else ""
        yield "Error", f"{rough(whole['error_as_built'], ' mm')} from the drawn path as built{lost}"
        yield (
            "  as built",
            "the furthest that it strays in 95 of 100 kits, with each hole cut a little out of place",
        )
        yield from _hole_rows(whole)
    if along := figures.get("along_path"):
        lost = f", {rough(along['lost_motion'], ' mm')} of play" if "lost_motion" in along else ""
        yield "  along it", f"{rough(along['error_as_built'], ' mm')} ahead or behind as built{lost}"


def _timing_rows(timing: Timing, figures: Mapping[str, Any]) -> Iterator[Fact]:
    output = timing.output
    yield from timing_wording.chart_rows(timing)
    if "lost_motion" in figures:
        yield from _accuracy_rows(figures, output.unit, output.kind, _counted(timing))
    else:
        yield _error_row(figures, output.unit)
    yield from timing_wording.phase_rows(timing, figures)
    yield from _travel_rows(output, figures)
    yield from _coupler_rows(output)
    yield _transmission_row(figures)


def _guidance_rows(
    guidance: Guidance, fixings: tuple[complex, ...], figures: Mapping[str, Any]
) -> Iterator[Fact]:
    yield from guidance_wording.target_rows(guidance)
    yield from guidance_wording.error_rows(guidance, figures)
    if "critical_holes" in figures:
        yield from _hole_rows(figures)
    yield from guidance_wording.play_rows(guidance, figures)
    yield from guidance_wording.running_rows(guidance, figures)
    width, height = figures["extent"]
    yield "Whole path", f"{width:.1f} x {height:.1f} mm"
    yield from _travel_rows(guidance.output, figures)
    yield from _coupler_rows(guidance.output)
    if fixings:
        places = (f"fix{n} at ({figure(at.real)}, {figure(at.imag)})" for n, at in enumerate(fixings, 1))
        yield "Fixing holes", f"{' and '.join(places)}, in the body's own coordinates"
    yield _transmission_row(figures)


def _coupler_rows(output: Output) -> Iterator[Fact]:
    if point := coupler_point(output.chain, output.name):
        place = f"{dimension('arm', point.arm)}, {dimension('bend', point.bend)}"
        yield "Coupler point", f"{point.name} on {point.link}: {place}, at {point.rocker_pin}"


def _counted(timing: Timing) -> str:
    if timing.task.spells:
        return f"the band that holds output less chart {IN_MOST_KITS}"
    return "as on paper, since cutting error counts only within a rest or a law, and this chart has none"


def _error_row(figures: Mapping[str, Any], unit: str) -> Fact:
    built = f", {figures['error_as_built']:.3g}{unit} as built" if "error_as_built" in figures else ""
    return "Error", f"{figure(figures['error'], unit)} on paper{built}, as the whole width of the band"


def _travel_rows(output: Output, figures: Mapping[str, Any]) -> Iterator[Fact]:
    for name in ("stroke", "swing"):
        if name in figures:
            words = f"{figure(figures[name], output.unit)}, of the {output.name}"
            if "stroke_error" in figures:
                words += f"; cutting changes it by up to {rough(figures['stroke_error'], output.unit)}"
                words += " in 95 of 100 kits"
            yield name.capitalize(), words
    if "time_ratio" in figures:
        yield (
            "Time ratio",
            f"{figure(figures['time_ratio'])}, the slow stroke's crank angle over the quick one's",
        )
    if figures.get("slot_length"):
        yield "Slot", f"{figure(figures['slot_length'], ' mm')}, the longest travel of a pin in a moving slot"


def _hole_rows(figures: Mapping[str, Any]) -> Iterator[Fact]:
    if holes := figures["critical_holes"][:3]:
        yield "  most from", ", ".join(f"{h['hole']} in {h['link']} ({h['share']:.0%})" for h in holes)


def _transmission_row(figures: Mapping[str, Any]) -> Fact:
    return "Transmission", f"{figures['min_transmission']:.1f}° at its worst (90° is ideal)"


def _planar_rows(output: Output, figures: Mapping[str, Any]) -> Iterator[Fact]:
    unit = output.unit
    if "span" in figures and output.kind != "shaft":
        start, span = figures["start"], figures["span"]
        when = f"{span:.2f}° of crank, from {start:.2f}° to {start + span:.2f}°"
        if output.kind == "path":
            yield (
                "Straight",
                f"{figure(figures['length'], unit)} at {line_angle(figures['direction'])}, for {when}",
            )
        else:
            yield "Dwell", when
        if "lost_motion" not in figures:
            yield _error_row(figures, unit)
    if "lost_motion" in figures:
        yield from _accuracy_rows(figures, unit, output.kind)
    if output.kind == "path":
        yield "Speed ripple", f"{figures['speed_ripple']:.1%} of the mean speed along the line"
        travel, lift = figure(figures["travel"], unit), figure(figures["lift"], unit)
        yield "Whole path", f"travel {travel} along the line, lift {lift} across it"
    yield from _travel_rows(output, figures)
    if "leave" in figures:
        yield (
            "At rest",
            (
                f"{figures['rest_span']:.1f}° within 1% of the travel, "
                f"{figures['still_span']:.1f}° under 1% of the peak speed"
            ),
        )
        for name in ("leave", "return"):
            peaks = timing_wording.peak_words(figures[name])
            yield name.capitalize(), f"{figures[name]['span']:.2f}° of crank; peak {peaks}"
    if output.kind == "shaft":
        yield (
            "Output speed",
            (
                f"{figure(figures['slowest'])} to {figure(figures['fastest'])} times the crank's, "
                f"unevenness K = {figures['unevenness']:.4f}"
            ),
        )
        yield (
            "Least travel",
            f"{figure(figures['least_travel'], '°')} in {figure(figures['window'], '°')} of crank",
        )
    yield _transmission_row(figures)


def _accuracy_rows(figures: Mapping[str, Any], unit: str, kind: str, band: str = "") -> Iterator[Fact]:
    def about(name: str) -> str:
        return rough(figures[name], unit)

    paper = figure(figures.get("error", 0.0), unit)
    yield "Error", f"{paper} on paper, {about('error_as_built')} as built, {about('lost_motion')} of play"
    what = "the band that holds the output" if "error" in figures else "how far it wanders from the drawing"
    slots = f", or {about('error_with_slots')} counting slots too" if "error_with_slots" in figures else ""
    yield "  as built", (band or f"{what} {IN_MOST_KITS}") + slots
    yield from _hole_rows(figures)
    if "preload" in figures:
        yield "  play", left_words(figures["preload"], unit)
        return
    yield (
        "  play",
        (
            f"the free movement{' across the line' * (kind == 'path')} when the load reverses. A spring or a weight "
            f"that always pushes {'across it ' * (kind == 'path')}one way leaves {about('play_under_load')} of it"
        ),
    )


def lying(design: Design, turn: float) -> str:
    """How a turned kit lies. If the design does not say, its frame laid it level."""
    if design.turn is None:
        return "the kit lies with its working stroke level"
    return f"the kit lies at {figure(turn, '°')}"


def duty_rows(design: Design, duty: Mapping[str, Any]) -> Iterator[Fact]:
    unit, drive = mechanism_of(design).output.unit, mechanism_of(design).chain.drive
    effort, effort_unit = ("torque", "N·m") if drive.periodic else ("force", "N")

    def needed(values: Mapping[str, float]) -> str:
        return f"peak {short(values['peak'])} {effort_unit}, RMS {short(values['rms'])} {effort_unit}"

    speed = f"{duty['rpm']:g} rpm" if duty["rpm"] else f"{'turning' if drive.periodic else 'moving'} slowly"
    against = "the point's travel" if mechanism_of(design).is_curve else "the working stroke"
    if mechanism_of(design).output.of_origin:
        against = "the travel of the body's origin"
    if not drive.periodic:
        against = f"the output's travel as the {drive.quantity} grows"
    if mechanism_of(design).timing:
        against = "the chart's first move"
    acting = list(duty.get("acting", []))
    if duty["load"] or not acting:
        acting.insert(0, f"a steady {duty['load']:g} {'N' if unit == ' mm' else 'N·m'} against {against}")
    yield "Duty", f"{speed}, with {'; '.join(acting)}"
    yield from motor_rows(drive, duty)
    if duty["rpm"] and "peak_speed" in duty:
        yield (
            "Output peaks",
            f"{short(duty['peak_speed'])}{unit}/s, {short(duty['peak_acceleration'])}{unit}/s²",
        )
    if duty["rpm"]:
        yield "Shaking", f"{short(duty['shaking_force'])} N on the frame, at its peak"
    if duty.get("least_spring"):
        yield (
            "Spring",
            f"over {short(duty['least_spring'])} N, plus what you attach needs, keeps the slide's play closed",
        )
    kind = "rolling" if 0 < duty.get("friction", 0) < ROLLING else "dry"
    rubbing = (
        f"{needed(duty[effort])} with {kind} friction of {duty['friction']:g}; " if duty.get(effort) else ""
    )
    yield effort.capitalize(), f"{rubbing}{needed(duty[f'{effort}_without_friction'])} with friction left out"
    yield "Pin loads", ", ".join(f"{name} {short(load)} N" for name, load in duty["pin_loads"].items())
    for seat in ("hole", "slot", "boss"):
        if found := [bearing for bearing in duty.get("bearing", []) if bearing["seat"] == seat]:
            worst = max(found, key=lambda bearing: bearing["stress"] / bearing["limit"])
            where = f"{worst['pin']} in {worst['plate']}"
            yield (
                f"Worst {seat}",
                f"{short(worst['stress'])} MPa at {where}; the limit is {short(worst['limit'])} MPa",
            )
    if "bending" in duty:
        bar = max(duty["bending"], key=lambda bar: bar["stress"])
        where = f"{bar['bar']} in {bar['plate']}"
        yield "Worst bar", f"{short(bar['stress'])} MPa in {where}; the limit is {short(bar['limit'])} MPa"
    left_out = "" if any(line.startswith("gravity") for line in acting) else "weight, "
    if "sizing" in duty:
        yield from sizing_wording.sizing_rows(duty["sizing"], left_out)
        return
    if "friction" not in duty:
        left_out += "the parts' own masses, friction, "
    yield "Not modelled", f"{left_out}flexing, wear, fatigue, and knocks as the play is taken up"
