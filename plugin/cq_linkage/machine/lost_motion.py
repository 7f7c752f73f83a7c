"""What a preloaded kit still loses in play, and which of its joints still reverse."""

import itertools
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from linksynth.analysis.as_built import Departure, travel_direction
from linksynth.analysis.guidance import ThroughPoses
from linksynth.analysis.seating import Seating, Slack
from linksynth.analysis.timing_as_built import TimingAsBuilt
from linksynth.designs.design import Design, mechanism_of
from linksynth.words import figure, listed

from ..stack.layout import Layout
from .accuracy import as_built, curve_as_built
from .duty import LoadCase

# A joint that so small a push could lift off its seat is not held, in N.
LEAST_PUSH = 1.0
# A reversal that frees less than this share of the kit's play is told, but is no cause to warn.
SLIGHT = 0.02


def seating_of(design: Design, layout: Layout) -> Seating:
    """Over the rests, or the straight stretch; or with neither, over the whole motion."""
    mechanism = mechanism_of(design)
    # A task's own poses may lie too far apart to see a load turn about between them.
    built = curve_as_built(design, layout) if mechanism.guidance else as_built(design, layout)
    counts = []
    if isinstance(built, TimingAsBuilt):
        counts = [len(spell) for spell in built.spells]
    elif not mechanism.guidance and mechanism.stretch and "error" in design.figures:
        counts = [len(built.balance.angles)]
    ends = itertools.pairwise([0, *itertools.accumulate(counts)])
    return Seating(built, [slice(start, end) for start, end in ends])


def slack_of(seating: Seating, case: LoadCase) -> Slack:
    """The worse of with friction and without, since wax and wear make it anything between."""
    forces = case.forces(seating.balance.angles)
    cases = filter(None, (forces.without_friction(), case.with_friction(forces)))
    each = [seating.slack(seating.pressed(reactions), LEAST_PUSH / 2) for reactions in cases]
    return Slack(*(np.max(values, axis=0) for values in zip(*each, strict=True)))


def preload_figures(case: LoadCase, free: Mapping[str, Any]) -> dict[str, Any]:
    """What replaces the figures of the same kit with no spring, which are `free`."""
    design, layout = case.design, case.stack.plan
    mechanism, spring, seating = mechanism_of(design), layout.spring, seating_of(design, layout)
    assert spring
    slack, seats = slack_of(seating, case), seating.departure.seats
    whole = np.linspace(*mechanism.chain.ends, 181)

    def left(departure: Departure) -> float:
        return float(slack_of(Seating(departure, []), case).lost)

    def along() -> float:
        return left(Departure(mechanism.output, whole, travel_direction(mechanism.output, whole) - 90, seats))

    figures: dict[str, Any] = {"lost_motion": float(slack.lost)}
    if mechanism.guidance and mechanism.guidance.is_timed:
        figures["lost_motion"] = float(np.hypot(slack.lost, along()))
    if isinstance(mechanism.guidance, ThroughPoses):
        figures["angle_lost_motion"] = left(Departure(mechanism.guidance.turning, whole, 0.0, seats))
    if "whole_path" in free:
        figures["whole_path"] = free["whole_path"] | {"lost_motion": left(curve_as_built(design, layout))}
    if "along_path" in free:
        figures["along_path"] = free["along_path"] | {"lost_motion": along()}
    reversing: dict[str, float] = {}
    for seat, play in zip(seats, slack.reversing.tolist(), strict=True):
        if play > 1e-9:
            reversing[seat.name] = reversing.get(seat.name, 0.0) + play
    lengths = spring.lengths(layout.sweep.poses)
    ends, stock = np.array([lengths.min(), lengths.max()]), spring.stock
    figures["preload"] = {
        "spring": stock.name,
        "rate": stock.rate,
        "free_length": stock.free_length,
        "initial_tension": stock.initial_tension,
        "greatest_length": stock.greatest_length,
        "lengths": ends.tolist(),
        "forces": stock.force(ends).tolist(),
        "anchors": [
            {
                "name": end.name,
                "plate": end.hosts[0],
                "at": [end.centre.real, end.centre.imag],
                "rise": end.rise,
            }
            for end in (spring.fixed, spring.moving)
        ],
        "lost_motion_without": free["lost_motion"],
        "shift": float(slack.shift),
        "reversing": [{"joint": name, "play": play} for name, play in reversing.items()],
    }
    return figures


def preload_warnings(design: Design, figures: Mapping[str, Any]) -> Iterator[str]:
    if "preload" not in figures:
        return
    preload, unit = figures["preload"], mechanism_of(design).output.unit
    least = SLIGHT * preload["lost_motion_without"]
    if joints := [each["joint"] for each in preload["reversing"] if each["play"] > least]:
        yield (
            f"Allow for {figure(figures['lost_motion'], unit)} of play, or use closer joints: with "
            f"the best stock spring, the load still reverses at {listed(joints)}."
        )
