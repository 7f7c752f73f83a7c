"""The copies on a crankshaft, and a walker's gait, in words."""

from collections.abc import Iterator, Mapping
from typing import Any

from linksynth.designs.mechanism import Mechanism
from linksynth.words import Fact, degrees, listed


def copies_rows(mechanism: Mechanism, figures: Mapping[str, Any]) -> Iterator[Fact]:
    if not mechanism.single:
        return
    phases = listed([degrees(phase) for phase in mechanism.phases])
    bays = f"bays at {phases}" if len(mechanism.phases) > 1 else f"one bay at {phases}"
    image = ", each with a mirror image" if len(mechanism.phases) > 1 else ", with a mirror image"
    yield "Copies", f"{figures['copies']} on one crankshaft: {bays}{image if mechanism.mirror else ''}"
    if "phase_error" in figures:
        yield "Phase", f"the last bay can be {figures['phase_error']:.2g}° out, by play in the crankshaft"
    if gait := figures.get("gait"):
        yield "Stride", f"{gait['stride']:.1f} mm for each turn, on flat ground with the body level"
        yield "Bob", f"{gait['bob']:.2f} mm up and down, at the crankshaft"
        feet = gait["feet"]
        if len({f"{foot['down']:.0%}" for foot in feet}) == 1:
            yield "Feet down", f"each of the {len(feet)} for {feet[0]['down']:.0%} of the turn"
        else:
            shares = (f"{foot['foot']} of bay {foot['bay']} {foot['down']:.0%}" for foot in feet)
            yield "Feet down", f"{', '.join(shares)} of the turn"
