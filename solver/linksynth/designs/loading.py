"""A Duty on one linkage: what each of its names stands for, and the forces that follow."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..analysis.as_built import travel_direction, unit_load
from ..analysis.balance import Balance, Seat, Wrench
from ..analysis.bays import over_bays, shaft_angles, summed
from ..analysis.blocks import in_blocks
from ..analysis.duty import Duty, Load, Mass, Spring, SpringEnd, is_short, table_units
from ..analysis.forces import Forces, LinkMass
from ..analysis.motor import effort_of, motor_figures, peak_and_rms
from ..analysis.output import Output
from ..analysis.schedule import BESIDE, Schedule
from ..errors import InputError
from ..kinematics.chain import FRAME, Chain
from ..kinematics.dyads import Pose
from ..kinematics.jet import Floats, Points, heading
from ..kinematics.mirror import Mirror
from .mechanism import Mechanism

Poses = dict[str, Pose]


@dataclass(frozen=True, eq=False)
class Loading:
    """Making one checks the duty against the linkage. `turn` is the design's own: gravity is as that lays it."""

    mechanism: Mechanism
    duty: Duty
    turn: float | None = None
    fitted: tuple[Spring, ...] = ()  # a kit's own, with any that its mirror image has

    def __post_init__(self) -> None:
        self.mechanism.speed(self.duty.rpm)  # a linear input refuses one
        self.mechanism.require_motion()
        if self.duty.masses or self.duty.loads or self.duty.springs:
            inputs = np.linspace(*self.chain.ends, 361)
            self._carried({})
            list(self._applied(inputs, self.chain.poses(inputs), ()))

    @property
    def chain(self) -> Chain:
        return self.mechanism.chain

    @cached_property
    def schedules(self) -> list[Schedule]:
        return [Schedule.on(self.chain, load) for load in self.duty.loads]

    def sampled(self, inputs: Floats) -> Floats:
        """With both sides of every step in a load, so that peaks and means come out right."""
        for schedule in self.schedules:
            inputs = schedule.sampled(inputs)
        if (mirror := self.mechanism.mirror) and self.schedules:
            ends = mirror.own_angles(inputs[[-1, 0]])
            inputs = np.union1d(inputs, mirror.own_angles(self._lone.sampled(ends)[1:-1]))
        return inputs

    @cached_property
    def _lone(self) -> "Loading":
        """On the linkage of which a bay has two."""
        assert self.mechanism.single
        return Loading(self.mechanism.single, self.duty, self.turn)

    def forces(
        self, inputs: Floats, own: Mapping[str, LinkMass] = {}, seats: Collection[Seat] = ()
    ) -> Forces:
        """A kit gives its links' `own` masses, and its `seats`, on whose line a slide is loaded."""
        balance = Balance(self.chain, inputs)
        return Forces(
            balance,
            {link: mass for link, mass in own.items() if link != FRAME},
            (self.duty.rpm or 0.0) * math.pi / 30,
            *self._applied(inputs, balance.poses, seats),
            carried=self._carried(own),
            gravity=complex(*self.duty.gravity or (0, 0)) * self._axes,
        )

    def carried_kg(self, link: str) -> float:
        return sum(mass.kg for on, mass in self._carried({}) if on == link)

    def table(self, angles: ArrayLike | None = None) -> dict[str, Floats]:
        """The motion and its forces with no kit: so without friction, and with only the duty's masses."""
        columns = self.mechanism.table(angles, self.duty.rpm)
        inputs = columns["angle" if self.chain.drive.periodic else "input_mm"]
        return columns | over_bays(partial(in_blocks, self._columns), inputs, self.mechanism.phases)

    def stated(self) -> dict[str, Any]:
        """The duty among the figures. Beyond the short form, `acting` has a line for each thing that acts."""
        figures = {"rpm": self.duty.rpm or 0.0, "load": self.duty.load or 0.0}
        return figures if is_short(self.duty) else figures | {"acting": list(self._in_words())}

    def _in_words(self) -> Iterator[str]:
        for schedule in self.schedules:
            load, unit = schedule.load, self.chain.drive.suffix
            amount = load.amount if load.amount is not None else max(schedule.rows[:, 1], key=abs)
            words = f"{amount:g} {'N' if self._takes_force(self._named(load.on, 'a load')) else 'N·m'} on {load.on}"
            words += "" if load.table is None else " at the peak of its table"
            words += "" if load.direction is None else f" towards {load.direction:g}°"
            yield words + (
                f" from {load.between[0]:g}{unit} to {load.between[1]:g}{unit}" if load.between else ""
            )
        for name, mass in self.duty.masses.items():
            assert isinstance(mass, Mass)
            yield f"{mass.kg:g} kg{f' and {mass.inertia:g} kg·m²' if mass.inertia else ''} on {name}"
        for spring in self.duty.springs:
            yield f"a spring of {spring.rate:g} N/mm from {spring.first} to {spring.second}"
        if gravity := complex(*self.duty.gravity or (0, 0)):
            yield f"gravity of {abs(gravity):g} m/s² towards {np.angle(gravity, deg=True) % 360:.4g}°"

    def figures(self) -> dict[str, Any]:
        """With no kit."""
        inputs = self.sampled(np.linspace(*self.chain.ends, 1441))
        columns, (effort, unit, _) = in_blocks(self._columns, inputs), effort_of(self.chain)
        phases, shaking = self.mechanism.phases, columns["shaking_x_N"] + 1j * columns["shaking_y_N"]
        turn = shaft_angles(inputs, phases)
        needed, shaking = (
            summed(one, inputs, phases, turn) for one in (columns[f"{effort}_{unit}"], shaking)
        )
        loads = {name: load for name, load in columns.items() if name.endswith("_load_N")}
        return {
            **self.stated(),
            f"{effort}_without_friction": peak_and_rms(needed, turn),
            "motor": motor_figures(self.chain, self.duty, turn, needed, needed),
            "shaking_force": float(np.abs(shaking).max()),
            "pin_loads": {name.removesuffix("_load_N"): float(load.max()) for name, load in loads.items()},
        }

    def _columns(self, inputs: Floats) -> dict[str, Floats]:
        forces = self.forces(inputs)
        reactions, (effort, unit, scale) = forces.without_friction(), effort_of(self.chain)
        columns = {f"{effort}{case}_{unit}": reactions.torque / scale for case in ("_without_friction", "")}
        for name, links in self.chain.holders.items():
            if len(links) > 1:
                columns[f"{name}_load_N"] = np.max([abs(reactions.forces[on, name]) for on in links], axis=0)
        return columns | {"shaking_x_N": forces.shaking.real, "shaking_y_N": forces.shaking.imag}

    @property
    def _axes(self) -> complex:
        """The user's x axis, in the frame's coordinates."""
        return self.mechanism.level(self.turn)

    def _named(self, name: str, what: str) -> str:
        """A link or a hole. A search names the links, so the output also answers to "output" and to its kind."""
        links, holes = self.chain.links, self.chain.holes
        if name in links and name in holes:
            raise InputError(f"Rename the link or the hole {name}: {what} could be on either.")
        if name in links or name in holes:
            return name
        if name in ("output", "slide", "lever") and name in ("output", self.mechanism.output.kind):
            return self.mechanism.output.name
        known = [*(link for link in links if link != FRAME), *holes, "output"]
        meant = checks.nearest(name, known)
        remedy = f"Did you mean {meant}?" if meant else f"Use {', '.join(known)}."
        raise InputError(f"No link or point is named {checks.shown(name)}, for {what}. {remedy}")

    def _moving(self, name: str, what: str) -> str:
        found = self._named(name, what)
        if found == FRAME or found in self.chain.links[FRAME]:
            raise InputError(f"Put {what} on a link or a point that moves: {name} stands still.")
        return found

    def _place(self, name: str) -> tuple[str, complex]:
        """A hole, or the middle of a link's holes: the link, and the place in its coordinates."""
        if name not in self.chain.links:
            link = self.chain.holders[name][0]
            return link, self.chain.links[link][name]
        own = self.chain.links[name].values()
        holes = [at for at in own if not isinstance(at, Pose)]
        return name, complex(np.mean(holes or [guide.origin for guide in own]))

    def _slides(self, name: str) -> bool:
        return name != FRAME and name in self.chain.links and bool(Output(self.chain, name).guide)

    def _takes_force(self, name: str) -> bool:
        return name not in self.chain.links or self._slides(name)

    def _carried(self, own: Mapping[str, LinkMass]) -> list[tuple[str, LinkMass]]:
        found = []
        for given, mass in self.duty.masses.items():
            assert isinstance(mass, Mass)
            name = self._moving(given, "a mass")
            link, centre = self._place(name)
            if mass.at and name != link:
                raise InputError(f"Leave out at, or put the mass on {link}: {given} is a point already.")
            if mass.at:
                centre = complex(*mass.at)
            elif self._slides(name) and name in own:
                centre = own[name].centre
            found.append((link, LinkMass(mass.kg, centre, mass.inertia * 1e6)))
        if mirror := self.mechanism.mirror:
            found += [
                (mirror.links[link], mass._replace(centre=mass.centre.conjugate()))
                for link, mass in self._lone._carried(own)
                if link != self.chain.crank
            ]
        return found

    def _applied(self, inputs: Floats, poses: Poses, seats: Collection[Seat]) -> Iterator[Wrench]:
        if self.duty.load:
            yield self._against_the_stroke(self.duty.load, inputs, poses, seats)
        for schedule in self.schedules:
            yield _times(self._unit(schedule.load, poses, seats), schedule(inputs))
        for spring in (*self.duty.springs, *self.fitted):
            yield from self._pulls(spring, poses)
        if mirror := self.mechanism.mirror:
            yield from self._lone._on_image(mirror, mirror.own_angles(inputs), seats)

    def _on_image(self, mirror: Mirror, inputs: Floats, seats: Collection[Seat]) -> Iterator[Wrench]:
        """What acts on the mirror image, at its own `inputs`. What is on the crank alone is there only once."""
        poses, output, crank = self.chain.poses(inputs), self.mechanism.output, self.chain.crank
        if self.duty.load and output.link != crank:
            image = mirror.wrench(self._against_the_stroke(self.duty.load, inputs, poses, seats))
            # It runs backwards, which reverses the working stroke of anything that goes round.
            yield _times(image, -1 if output.kind == "path" or output.turns else 1)
        for schedule in self.schedules:
            unit = self._unit(schedule.load, poses, seats)
            if unit.link != crank:
                # A load keeps its way, as gravity does; along a guide, as nearly as it can.
                image = mirror.wrench(unit)
                along = image.force * np.where((image.force * np.conjugate(unit.force)).real < 0, -1, 1)
                force = along if schedule.load.direction is None else unit.force
                # At a step it is as just after it, like the first copy, so that the two never overlap.
                yield _times(image._replace(force=force, couple=unit.couple), schedule(inputs - BESIDE / 10))
        for pulls in (self._pulls(spring, poses) for spring in self.duty.springs):
            if {pull.link for pull in pulls} - {FRAME, crank}:
                yield from map(mirror.wrench, pulls)

    def _against_the_stroke(
        self, load: float, inputs: Floats, poses: Poses, seats: Collection[Seat]
    ) -> Wrench:
        """A point that only follows a curve has no working stroke, and is held back all along its path."""
        mechanism, output = self.mechanism, self.mechanism.output
        direction, forward = mechanism.figures.get("direction", 0.0), mechanism.forward
        if mechanism.is_curve:
            direction, forward = travel_direction(output, inputs), 1
        amount = -load * forward * (1 if output.unit == " mm" else 1000 * math.pi / 180)
        return _times(unit_load(output, poses, direction, seats), amount)

    def _unit(self, load: Load, poses: Poses, seats: Collection[Seat]) -> Wrench:
        """One N of the load, or one N·m."""
        name = self._moving(load.on, "a load")
        is_point, is_force = name not in self.chain.links, self._takes_force(name)
        wanted = "degrees" if self.chain.drive.periodic else "mm", "N" if is_force else "N·m"
        for given, unit in zip(table_units(load), wanted, strict=True):
            if given not in ("", unit):
                raise InputError(
                    f"Give the table of the load on {load.on} as {wanted[1]} against the "
                    f"{self.chain.drive.quantity} in {wanted[0]}: it has a column in {given}."
                )
        if not is_force:
            if load.direction is not None:
                raise InputError(
                    f"Put the load on a point of {name}, or leave out direction: on that link it is a torque."
                )
            return Wrench(name, couple=1000.0)
        if is_point and load.direction is None:
            raise InputError(f"Give the load on {load.on} a direction in degrees, such as 270 for a weight.")
        unit_force = unit_load(Output(self.chain, name), poses, 0.0, seats)
        if load.direction is not None:
            return unit_force._replace(force=heading(load.direction) * self._axes)
        timing = self.mechanism.timing
        # A chart says which way its slide's position grows.
        return _times(unit_force, timing.task.sense if timing and name == timing.output.name else 1)

    def _hook(self, end: SpringEnd) -> tuple[str, complex]:
        if isinstance(end, str):
            name = self._named(end, "a spring")
            if name in self.chain.links and not self._slides(name):
                raise InputError(f"Hook the spring on a hole of {name}, or on ({name!r}, x, y).")
            return self._place(name)
        if len(end) == 2:
            return FRAME, complex(*end)
        link = checks.choice("the spring's link", self._named(end[0], "a spring"), self.chain.links)
        return link, complex(end[1], end[2])

    def _pulls(self, spring: Spring, poses: Poses) -> list[Wrench]:
        (first, here), (second, there) = self._hook(spring.first), self._hook(spring.second)
        name = f"the spring from {spring.first} to {spring.second}"
        if first == second:
            raise InputError(f"Hook {name} on two different links: both its ends are on {first}.")
        start, end = poses[first].world(here), poses[second].world(there)
        pull: Points = spring.rate * (end - start)
        if spring.free_length:
            if np.any(np.abs(end - start) < 1e-6):
                raise InputError(f"Move an end of {name}: the two meet, and there it has no direction.")
            pull = pull * (1 - spring.free_length / np.abs(end - start))
        return [Wrench(first, pull, start), Wrench(second, -pull, end)]


def _times(unit: Wrench, amount: float | Floats) -> Wrench:
    return unit._replace(force=unit.force * amount, couple=unit.couple * amount)
