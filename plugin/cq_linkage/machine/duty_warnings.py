"""What a load case asks too much of: the drive, the joints or the plates."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from linksynth.analysis.duty import is_short
from linksynth.designs.design import edits_of, mechanism_of

from ..stack.bracket import motor_of
from .bending import BarStress, bending_warning
from .duty import LoadCase
from .strength import SeatStress, ShortLoad, overload_warning


def duty_warnings(case: LoadCase) -> Iterator[str]:
    if case.duty.masses and case.duty.gravity is None and not case.rpm:
        yield "Add gravity = [0, -9.81] to the duty: with no gravity and no speed, its masses load nothing."
    yield from _drive_warnings(case)
    if cut := dict.fromkeys(edit.plate for edit in edits_of(case.design) if edit.cut or edit.outline):
        yield f"Check the strength of {', '.join(cut)} yourself: what a cut leaves is not checked."
    if not (worst := _worst_overload(case)):
        return
    if case.stack.plan.springs and not _worst_overload(replace(case, is_sprung=False)):
        yield (
            "Leave out the preload, or choose a stronger construction: with the spring, "
            f"{worst.plate} bears {worst.overload:.2g} times the load that it may."
        )
    else:
        yield from _strength_warnings(case)


def _drive_warnings(case: LoadCase) -> Iterator[str]:
    _, smooth, rubbing = case.whole
    if rubbing is None:
        yield (
            f"Lubricate it, or improve the transmission angle: with dry friction of {case.friction:g} the "
            "linkage locks under load. The loads shown leave friction out."
        )
    if case.rpm and mechanism_of(case.design).chain.range:
        yield "The loads are for a crank that sweeps its range steadily: reversing it at each end adds more."
    if motor := motor_of(case.stack.plan):
        peak = float(np.abs(case.total_torque(rubbing or smooth)).max()) / 1000
        if peak > motor.row["torque"] / 2:
            yield (
                f"Check your motor's torque: the crank needs up to {peak:.2g} N·m, and a usual {motor.name} "
                f"holds {motor.row['torque']:g} N·m at rest, of which half is safe to use."
            )


def _worst_overload(case: LoadCase) -> SeatStress | BarStress | None:
    """None if all hold."""
    stresses: list[SeatStress | BarStress] = [*case.bearings, *case.bars]
    return max((each for each in stresses if each.overload > 1), key=lambda each: each.overload, default=None)


def _strength_warnings(case: LoadCase) -> Iterator[str]:
    duty, shop, load = case.duty, case.stack.plan.shop, None
    at_rest = replace(case, duty=replace(duty, rpm=None)) if case.rpm else case
    if is_short(duty) and duty.load is not None and not case.stack.plan.springs:
        load = ShortLoad(duty.load, "N" if mechanism_of(case.design).output.unit == " mm" else "N·m")
    if any(bearing.overload > 1 for bearing in case.bearings):
        yield overload_warning(case.bearings, at_rest.bearings, load, shop)
    if any(bar.overload > 1 for bar in case.bars):
        yield bending_warning(case.bars, at_rest.bars, load, shop)
