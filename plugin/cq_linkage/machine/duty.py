"""The machine at work: its torque and joint loads at a speed, under a load."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from linksynth.analysis.balance import Reactions, Seat
from linksynth.analysis.bays import over_bays, shaft_angles, summed
from linksynth.analysis.blocks import in_blocks
from linksynth.analysis.duty import Duty
from linksynth.analysis.forces import Forces, LinkMass
from linksynth.analysis.motor import effort_of, motor_figures, peak_and_rms
from linksynth.designs.design import Design, loading_of, mechanism_of
from linksynth.designs.loading import Loading
from linksynth.geometry import cross
from linksynth.kinematics.chain import FRAME
from linksynth.kinematics.jet import Floats, Points, Value

from ..constructions.joint import Joint, Purpose
from ..parts.pieces import Piece
from ..shop.materials import material
from ..stack.bay import crank_pin, main_shafts
from ..stack.stack import Stack
from .bending import BarStress
from .crankshaft import Relayed, relayed, without_ends
from .masses import link_masses
from .pushes import slim_stresses
from .seats import holes_at, seats
from .strength import SeatStress, in_boss, in_hole, in_screw, in_slot


@dataclass(frozen=True, eq=False)
class LoadCase:
    """A duty on a kit, which adds its parts' own masses and the friction of its joints."""

    design: Design
    stack: Stack
    duty: Duty
    pieces: tuple[Piece, ...]  # with any that the user has attached
    is_sprung: bool = True  # whether the kit's own springs, if it has any, are hooked on

    @property
    def rpm(self) -> float:
        return self.duty.rpm or 0.0

    @cached_property
    def loading(self) -> Loading:
        own = tuple(spring.load for spring in self.stack.plan.springs if self.is_sprung)
        return replace(loading_of(self.design, self.duty), fitted=own)

    @cached_property
    def seats(self) -> dict[tuple[Joint, str], Seat]:
        return seats(self.stack.plan)

    @cached_property
    def masses(self) -> dict[str, LinkMass]:
        """Of one bay."""
        return link_masses(without_ends(self.stack.plan, self.pieces), self.stack.plan.shop.material)

    def _of_ends(self, angles: Floats) -> tuple[Floats, Points]:
        """The torque and the shaking force of a crankshaft's handle and cap, at these angles of the shaft."""
        if not self.stack.plan.bay:
            return np.zeros(angles.shape), np.zeros(angles.shape, complex)
        angles = angles + mechanism_of(self.design).phases[0]
        bay, whole = self.forces(angles), self.loading.forces(angles, self._with_ends, self.seats.values())
        return whole.without_friction().torque - bay.without_friction().torque, whole.shaking - bay.shaking

    @cached_property
    def _with_ends(self) -> dict[str, LinkMass]:
        return link_masses(self.pieces, self.stack.plan.shop.material)

    @cached_property
    def _ends_over_turn(self) -> tuple[Floats, Points]:
        return self._of_ends(self.turn)

    def total_torque(self, reactions: Reactions) -> Floats:
        """At the drive, over `turn`."""
        return np.asarray(self.total(reactions.torque) + self._ends_over_turn[0])

    def relayed(self, reactions: Reactions) -> Relayed:
        """Only for a kit with bays, over the `whole` motion."""
        angles, phases = self.whole[0].balance.angles, mechanism_of(self.design).phases
        return relayed(self.stack.plan, reactions.torque, angles, phases)

    @property
    def friction(self) -> float:
        if self.stack.plan.construction.rolls:
            return max(joint.fit.friction for joint, _ in self.seats)
        return material(self.stack.plan.shop.material).friction

    def forces(self, angles: Floats) -> Forces:
        return self.loading.forces(angles, self.masses, self.seats.values())

    def with_friction(self, forces: Forces, way: int = 1) -> Reactions | None:
        """None if it locks. With `way` -1 the input runs backwards."""
        frictions = [(seat, way * joint.fit.friction) for (joint, _), seat in self.seats.items()]
        return forces.with_friction(frictions)

    @cached_property
    def whole(self) -> tuple[Forces, Reactions, Reactions | None]:
        """Over the whole motion: the loads, and their reactions without friction and with it."""
        # The sweep's angles are closest where links are fastest, which is where the loads peak.
        angles = self.stack.plan.sweep.angles
        forces = self.forces(self.loading.sampled(np.union1d(angles, (angles[1:] + angles[:-1]) / 2)))
        return forces, forces.without_friction(), self.with_friction(forces)

    @cached_property
    def turn(self) -> Floats:
        """The drive's inputs for the totals."""
        return shaft_angles(self.whole[0].balance.angles, mechanism_of(self.design).phases)

    def total(self, values: Value) -> Value:
        """Of all the bays, over `turn`, from one bay's values over the `whole` motion."""
        angles, phases = self.whole[0].balance.angles, mechanism_of(self.design).phases
        return summed(values, angles, phases, self.turn)

    def shaft_torque(self, reactions: Reactions) -> float:
        """The most in any length of the crankshaft, which drives all the bays beyond it."""
        angles, phases = self.whole[0].balance.angles, mechanism_of(self.design).phases
        if len(phases) == 1:
            return float(np.abs(reactions.torque).max())
        bays = np.array([summed(reactions.torque, angles, (phase,), self.turn) for phase in phases])
        return float(np.abs([bays.cumsum(axis=0), bays[::-1].cumsum(axis=0)]).max())

    def seat_forces(self, angles: Floats, friction: bool = False) -> dict[tuple[Joint, str], Points]:
        """The force of each pin on each plate that runs on it, in N along the frame's axes."""
        forces = self.forces(angles)
        reactions = (self.with_friction(forces) if friction else None) or forces.without_friction()
        return {place: forces.balance.bearing(reactions, seat) for place, seat in self.seats.items()}

    def columns(self, angles: Floats) -> dict[str, Floats]:
        columns = over_bays(partial(in_blocks, self._columns), angles, mechanism_of(self.design).phases)
        if not self.stack.plan.bay:
            return columns
        ends = in_blocks(self._end_columns, angles)
        return columns | {name: columns[name] + ends[name] for name in ends if name in columns}

    def _end_columns(self, angles: Floats) -> dict[str, Floats]:
        torque, shaking = self._of_ends(angles)
        torques = dict.fromkeys(("torque_without_friction_Nm", "torque_Nm"), torque / 1000)
        return torques | {"shaking_x_N": shaking.real, "shaking_y_N": shaking.imag}

    def _columns(self, angles: Floats) -> dict[str, Floats]:
        forces = self.forces(angles)
        smooth = forces.without_friction()
        rubbing = self.whole[2] and self.with_friction(forces)
        effort, unit, scale = effort_of(forces.balance.chain)
        columns = {f"{effort}_without_friction_{unit}": smooth.torque / scale}
        if rubbing:
            columns[f"{effort}_{unit}"] = rubbing.torque / scale
        for name, load in self._pin_loads(self._plate_loads(forces, smooth, rubbing)).items():
            columns[f"{name}_load_N"] = load
        return columns | {"shaking_x_N": forces.shaking.real, "shaking_y_N": forces.shaking.imag}

    @staticmethod
    def _pin_loads(on_plates: dict[tuple[Joint, str], Floats]) -> dict[str, Floats]:
        """The largest force between each pin and any of its plates."""
        loads: dict[str, Floats] = {}
        for (joint, _), load in on_plates.items():
            loads[joint.name] = np.maximum(loads.get(joint.name, 0), load)
        return loads

    def _plate_loads(self, forces: Forces, *cases: Reactions | None) -> dict[tuple[Joint, str], Floats]:
        """The worse of the cases at each pose: where the load drives the crank, friction eases a pin."""
        loads: dict[tuple[Joint, str], Floats] = {}
        for reactions in filter(None, cases):
            pressed = {place: forces.balance.bearing(reactions, seat) for place, seat in self.seats.items()}
            for joint, _ in self.seats:
                on_riders = [pressed[joint, rider] for rider in joint.riders]
                pressed[joint, joint.hosts[-1]] = np.sum(on_riders, axis=0)
            for place, force in pressed.items():
                loads[place] = np.maximum(loads.get(place, 0), np.abs(force))
        return loads

    @cached_property
    def _worst_loads(self) -> dict[tuple[Joint, str], Floats]:
        """In any bay. What it passes on is added in full, whatever its direction."""
        (forces, *cases), layout = self.whole, self.stack.plan
        loads = self._plate_loads(forces, *cases)
        if pin := crank_pin(layout):
            on_pin, on_bearing = np.max([self.relayed(case) for case in cases if case], axis=0)
            (shaft, _), (crank, web) = main_shafts(layout), pin.hosts
            # The crank bears all that the web does, and the riders too.
            loads[pin, crank] = loads.pop((pin, web)) + on_pin
            for plate in (shaft.riders[0], crank):
                loads[shaft, plate] = loads[shaft, plate] + on_bearing
        return loads

    @cached_property
    def bearings(self) -> list[SeatStress]:
        if self.stack.plan.construction.rolls:
            return []  # its sizes have checks of their own
        forces, smooth, rubbing = self.whole
        shop, found = self.stack.plan.shop, []
        for (joint, plate), loads in self._worst_loads.items():
            if plate in joint.eyes:
                continue  # it is not of the sheet
            load = float(loads.max())
            if seat := self.seats.get((joint, plate)):
                stress = in_slot if seat.guide else in_hole
                found.append(stress(plate, joint.name, load, 2 * seat.radius * joint.running_share, shop))
            else:
                torque = max(self._torque_through(joint, forces, case) for case in (smooth, rubbing) if case)
                found.append(
                    in_hole(plate, joint.name, joint.screw_load(load, torque), joint.held_width, shop)
                )
                levels = self.stack.levels.of
                if root := joint.root_stress(load, torque, self.stack.plan.tiers, levels):
                    found.append(
                        in_boss(min(joint.plates, key=levels.__getitem__), joint.name, load, root, shop)
                    )
                if bending := joint.screw_stress(load, self.stack.plan.tiers, levels):
                    found.append(in_screw(plate, joint.name, load, bending))
        return found

    @cached_property
    def bars(self) -> list[BarStress]:
        """Of the slim plates: for each bar and rail, the worse of its stresses with friction and without."""
        if self.stack.plan.construction.rolls:
            return []
        forces, *cases = self.whole
        found = [slim_stresses(self.stack.plan, forces, case, self.seats) for case in cases if case]
        return [max(each, key=lambda bar: bar.stress) for each in zip(*found, strict=True)]

    def _torque_through(self, joint: Joint, forces: Forces, reactions: Reactions) -> float:
        chain = forces.balance.chain
        if joint.purpose is not Purpose.SHAFT:
            return 0.0
        if joint.link == chain.crank:
            return self.shaft_torque(reactions)
        # What passes through a shaft is what the other joints of its group put on its lower plate.
        group = next(group for group in chain.groups if joint.link in group.links)
        pivot = chain.links[FRAME][holes_at(self.stack.plan, joint, FRAME)[0]]
        turning = np.zeros(len(forces.balance.angles))
        for name in (name for name in group.joints if name in chain.links[joint.link]):
            place = chain.locate(forces.balance.poses, name)
            arm = (place.origin if chain.is_guide(name) else place) - pivot
            turning += cross(arm, reactions.forces[joint.link, name]) + reactions.couples[joint.link, name]
        return float(np.abs(turning).max())

    def figures(self) -> dict[str, Any]:
        forces, smooth, rubbing = self.whole
        angles, paper, speed = self.turn, self.design.figures, self.rpm * math.pi / 30
        effort, _, scale = effort_of(forces.balance.chain)
        output, spring = mechanism_of(self.design).output, {}
        rates = {}
        if output.chain.drive.periodic:
            rates = {
                "peak_speed": paper["speed_per_radian"] * speed,
                "peak_acceleration": paper["acceleration_per_radian"] * speed**2,
            }
        if rates and output.kind == "slide" and not self.stack.plan.spring:
            kg = self.masses[output.name].kg + self.loading.carried_kg(output.name)
            spring = {"least_spring": kg * paper["acceleration_per_radian"] * speed**2 / 1000}
        bending = {"bending": [bar._asdict() for bar in self.bars]} if self.bars else {}
        return (
            spring
            | bending
            | {
                **self._stated(),
                **rates,
                "friction": self.friction,
                effort: rubbing and peak_and_rms(self.total_torque(rubbing) / scale, angles),
                f"{effort}_without_friction": peak_and_rms(self.total_torque(smooth) / scale, angles),
                "motor": self._motor(),
                "shaking_force": float(np.abs(self.total(forces.shaking) + self._ends_over_turn[1]).max()),
                "pin_loads": {
                    name: float(load.max()) for name, load in self._pin_loads(self._worst_loads).items()
                },
                "bearing": [bearing._asdict() for bearing in self.bearings],
            }
        )

    def _stated(self) -> dict[str, Any]:
        """The kit's own spring goes by its name, since its rate and lengths are told elsewhere."""
        stated = loading_of(self.design, self.duty).stated()
        if spring := self.stack.plan.spring:
            stated["acting"] = [*stated.get("acting", []), f"the kit's spring, {spring.stock.name}"]
        return stated

    def _motor(self) -> dict[str, Any] | None:
        """None if friction locks the linkage, since then no motor will do."""
        forces, smooth, rubbing = self.whole
        if not rubbing:
            return None
        chain = forces.balance.chain
        _, _, scale = effort_of(chain)
        returning = self.with_friction(forces, -1) if chain.range else None
        back = [returning.torque / scale] if returning else []
        needed, least = (self.total_torque(case) / scale for case in (rubbing, smooth))
        return motor_figures(chain, self.duty, self.turn, needed, least, back)
