"""Every check of a machined kit under its duty, and how far its output gives."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from linksynth.analysis.as_built import travel_direction, unit_load
from linksynth.analysis.forces import Forces
from linksynth.designs.design import max_error_of, mechanism_of
from linksynth.kinematics.jet import Floats
from linksynth.words import figure

from ...constructions.joint import Purpose
from ...constructions.machined.pins import MachinedPin
from ...constructions.machined.shaft import MachinedShaft
from ...stack.keying import Keying
from ..duty import LoadCase
from .check import Check
from .load_path import LoadPath
from .pins import bearings_work, pin_checks, pin_work
from .plates import loaded_plates
from .rails import rail_checks
from .shafts import LoadedShaft

NOT_MODELLED = (
    "impact and vibration",
    "loads out of the plane",
    "fatigue and notches in plates",
    "a link's whip under its own mass",
    "wear and grease life",
    "screws working loose",
    "the pull of a belt or a coupling on the shaft",
    "the strength and give of the frame",
    "the give of rails and keys",
    "your own bearings and actuator",
)
NOT_IN_BAYS = ("the crankshaft's twist from one bay to the next",)


@dataclass(frozen=True, eq=False)
class Review:
    case: LoadCase

    @cached_property
    def paths(self) -> list[LoadPath]:
        """Without friction, and then with it."""
        forces, *cases = self.case.whole
        paths = [LoadPath(self.case.stack, forces, self.case.seats, each) for each in cases if each]
        if len(mechanism_of(self.case.design).phases) == 1:
            return paths
        return [
            replace(
                path,
                shaft_torque=self.case.shaft_torque(path.reactions),
                relayed=self.case.relayed(path.reactions),
            )
            for path in paths
        ]

    @property
    def _unit(self) -> LoadPath:
        """Of the load whose work is the output's own change. A point is measured across its line or its way."""
        mechanism, path = mechanism_of(self.case.design), self.paths[0]
        direction = mechanism.figures.get("direction", 0.0)
        if mechanism.is_curve:
            direction = travel_direction(mechanism.output, path.balance.angles)
        load = unit_load(mechanism.output, path.balance.poses, direction + 90, path.seats.values())
        forces = Forces(path.balance, {}, 0.0, load)
        return replace(path, forces=forces, reactions=forces.without_friction(), relayed=None)

    @cached_property
    def checks(self) -> list[Check]:
        """Each at the worse of its paths."""
        found = [list(self._checks(path)) for path in self.paths]
        return [max(each, key=lambda check: check.usage) for each in zip(*found, strict=True)]

    @property
    def failures(self) -> list[Check]:
        """The worst first."""
        return sorted((check for check in self.checks if check.fails), key=lambda check: -check.usage)

    @property
    def _pins(self) -> list[MachinedPin]:
        return [pin for pin in self.case.stack.plan.having(Purpose.PIN) if isinstance(pin, MachinedPin)]

    @property
    def _shafts(self) -> list[MachinedShaft]:
        return [joint for joint in self.case.stack.plan.joints if isinstance(joint, MachinedShaft)]

    def _checks(self, path: LoadPath) -> Iterator[Check]:
        """Every bay is checked as one, with the greatest load of any and the thinnest seats of any."""
        plan = path.stack.plan
        keying = Keying(path.stack, self.case.pieces, mechanism_of(self.case.design).phases)
        for shaft in self._shafts:
            yield from LoadedShaft(path, shaft).checks(self.case.rpm, keying.weakest(shaft))
        for pin in self._pins:
            yield from pin_checks(path, pin, self.case.rpm, keying.weakest(pin))
        for slide in plan.slides:
            yield from rail_checks(path, slide, self.case.rpm)
        for plate in loaded_plates(path).values():
            yield from plate.checks()

    @cached_property
    def deflections(self) -> dict[str, Floats]:
        """What each kind of part adds to the output at each pose, with the drive held: by the unit-load method."""
        # Under one bay's own loads: what is relayed has no sign, so it cannot be added here.
        path, unit = replace(self.paths[-1], relayed=None), self._unit
        zero = path.zero.real
        pins, ours, theirs = self._pins, loaded_plates(path), loaded_plates(unit)
        shafts = [(LoadedShaft(path, each), LoadedShaft(unit, each)) for each in self._shafts]
        in_bearings = [bearings_work(path, unit, pin) for pin in pins]
        in_bearings += [shaft.bearings_work(other) for shaft, other in shafts]
        return {
            "plates": sum((plate.work(theirs[name]) for name, plate in ours.items() if name in theirs), zero),
            "pins": sum((pin_work(path, unit, pin) for pin in pins), zero),
            "shafts": sum((shaft.work(other) for shaft, other in shafts), zero),
            "bearings": sum(in_bearings, zero),
        }

    def warnings(self, remedy: str) -> Iterator[str]:
        if failures := self.failures:
            others = f" In all, {len(failures)} checks fail." if len(failures) > 1 else ""
            yield f"{remedy}: the {failures[0]}.{others}"
        figures, unit = self.figures(), mechanism_of(self.case.design).output.unit
        if (allowed := max_error_of(self.case.design)) and figures["deflection"] > allowed:
            shares = figures["deflection_from"]
            yield (
                f"Lighten the duty, or raise max_error: the output deflects {figure(figures['deflection'], unit)} "
                f"under it, over the max_error of {figure(allowed, unit)}. The {max(shares, key=shares.get)} give most."
            )

    def figures(self) -> dict[str, Any]:
        total = np.sum(list(self.deflections.values()), axis=0)
        worst = int(np.abs(total).argmax())
        shares = {name: float(each[worst] * np.sign(total[worst])) for name, each in self.deflections.items()}
        shop = self.case.stack.plan.shop
        sizes = {name: getattr(shop, name) for name in ("thickness", "link_width", "shaft", "rail")}
        return {
            "sizes": sizes | {"pins": {pin.name: pin.size.name for pin in self._pins}},
            "deflection": float(abs(total[worst])),
            "deflection_at": float(self.paths[-1].balance.angles[worst]),
            "deflection_from": shares,
            "checks": [
                {name: getattr(check, name) for name in ("part", "check", "value", "limit", "unit", "usage")}
                for check in self.checks
            ],
            "not_modelled": [*NOT_MODELLED, *(NOT_IN_BAYS if self.case.stack.plan.bay else ())],
        }
