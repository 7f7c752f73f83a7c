"""What a machine is asked to do: its speed, and the masses, loads and springs on it. No linkage is known yet."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, MISSING, dataclass, field, fields, replace
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar

from .. import checks
from ..errors import InputError
from ..files import as_path
from ..reading.duty_file import duty_text, read_duty
from ..reading.load_table import read_load_table

# A hole or a slide by name; a place (x, y) on the frame; or (link, x, y), in that link's coordinates.
SpringEnd = str | tuple[float, float] | tuple[str, float, float]
MOST_LOAD = 1e7
MOST_ITEMS = 100
MOST_TABLE_ROWS = 10_000
# More than any linkage has links and holes to carry them.
MOST_MASSES = 3000


@dataclass(frozen=True)
class Mass:
    """`at` is its centre in the link's coordinates, by default amid the holes. `inertia` is about that, in kg·m²."""

    kg: float
    _: KW_ONLY
    at: tuple[float, float] | None = None
    inertia: float = 0.0

    def __post_init__(self) -> None:
        _store(
            self,
            kg=checks.number("a mass", self.kg, 0, 1e6, " kg"),
            at=None if self.at is None else checks.point("at", self.at),
            inertia=checks.number("inertia", self.inertia, 0, 1e6, " kg·m²"),
        )


@dataclass(frozen=True)
class Load:
    """N on a point along `direction`, N on a slide along its growing position, or N·m counter-clockwise on a link.

    It acts while the input is `between` two values, which for a crank may run on through 360°. In place of
    `amount`, `table` gives rows of the input and the load, or names a CSV file of them.
    """

    on: str
    amount: float | None = None
    _: KW_ONLY
    direction: float | None = None
    between: tuple[float, float] | None = None
    table: Sequence[tuple[float, float]] | str | os.PathLike[str] | None = None
    # Those that a CSV file gave its two columns, to be checked once the linkage is known.
    _units: tuple[str, str] = field(default=("", ""), init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        name = f"the load on {checks.label('point or link that is loaded', self.on)}"
        if (self.amount is None) == (self.table is None):
            raise InputError(f"Give {name} either an amount or a table.")
        if self.amount is not None:
            amount = checks.number(f"the amount of {name}", self.amount, -MOST_LOAD, MOST_LOAD)
            _store(self, amount=amount)
        if isinstance(self.table, str | os.PathLike):
            rows, units = read_load_table(as_path("the load's table", self.table))
            _store(self, table=rows, _units=units)
        if self.table is not None:
            _store(self, table=_rows(f"the table of {name}", self.table))
        if self.direction is not None:
            _store(self, direction=checks.angle("direction", self.direction))
        if self.between is not None:
            ends = checks.series("between", self.between, "two crank angles, or two lengths", 2)
            start, end = (checks.angle("between", each) for each in ends)
            if start == end:
                raise InputError(f"Give between two different values: {name} starts and ends at {end:g}.")
            _store(self, between=(start, end))


@dataclass(frozen=True)
class Spring:
    """It pulls when longer than `free_length` in mm, and pushes when shorter. `rate` is in N/mm.

    Each end is a hole or a slide by name, a place (x, y) on the frame, or (link, x, y).
    """

    first: SpringEnd
    second: SpringEnd
    _: KW_ONLY
    rate: float
    free_length: float

    def __post_init__(self) -> None:
        _store(
            self,
            first=_spring_end(self.first),
            second=_spring_end(self.second),
            rate=checks.number("rate", self.rate, 1e-9, 1e6, " N/mm"),
            free_length=checks.number("free_length", self.free_length, 0, 1e6, " mm"),
        )


@dataclass(frozen=True, kw_only=True)
class Duty:
    """With no `rpm` the balance is static. `gravity` is in m/s², and `masses` in kg, by link or by point.

    `load` is the short form: steady, and against the output's working stroke. `ripple` is the swing of the
    speed, over its mean, that the flywheel is to allow.
    """

    rpm: float | None = None
    load: float | None = None
    gravity: tuple[float, float] | None = None
    ripple: float = 0.05
    masses: Mapping[str, float | Mass] = field(default_factory=dict, hash=False)
    loads: Sequence[Load] = ()
    springs: Sequence[Spring] = ()

    def __post_init__(self) -> None:
        if self.rpm is not None:
            _store(self, rpm=checks.rpm(self.rpm))
        if self.load is not None:
            _store(self, load=checks.number("load", self.load, -MOST_LOAD, MOST_LOAD))
        if self.gravity is not None:
            parts = checks.series("gravity", self.gravity, "x and y in m/s², such as [0, -9.81]", 2)
            _store(self, gravity=tuple(checks.number("gravity", g, -1000, 1000, " m/s²") for g in parts))
        masses = _few_masses(self.masses)
        _store(
            self,
            ripple=checks.number("ripple, a share of the speed,", self.ripple, 1e-4, 0.5),
            masses={checks.label("mass", name): _mass(name, mass) for name, mass in masses.items()},
            loads=_all_of(Load, "loads", self.loads),
            springs=_all_of(Spring, "springs", self.springs),
        )

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Duty":
        """From a TOML file with these same names, or from a kit's folder."""
        file = as_path("the duty's file", path)
        file = file / "duty.toml" if os.path.isdir(file) else file
        if not os.path.exists(file):
            raise InputError(f"Give duty a TOML file, or a kit's folder that has one: {file} is not there.")
        values = read_duty(file)
        try:
            return _from_values(values, file.parent)
        except InputError as error:
            raise InputError(f"{file}: {error}") from None


def checked_duty(duty: object, rpm: float | None = None, load: float | None = None) -> Duty | None:
    """A user's duty, with the short form's `rpm` and `load` in place of its own."""
    if not isinstance(duty, Duty | None):
        raise InputError(f"Give duty as a Duty, or as Duty.read(file), not {checks.shown(duty)}.")
    flags: dict[str, Any] = {"rpm": rpm, "load": load}
    short = {name: value for name, value in flags.items() if value is not None}
    return replace(duty or Duty(), **short) if short else duty


def is_short(duty: Duty) -> bool:
    """Whether `rpm` and `load` say all that acts."""
    return not (duty.gravity or duty.masses or duty.loads or duty.springs)


def table_units(load: Load) -> tuple[str, str]:
    return load._units


def saved_duty(duty: Duty) -> str:
    """As TOML, with every table written out, so that it needs no other file."""
    values = _given(duty)
    values["masses"] = {name: _given(mass) for name, mass in duty.masses.items()}
    values["loads"] = [_given(load) for load in duty.loads]
    values["springs"] = [_given(spring) for spring in duty.springs]
    return duty_text(values)


def _given(value: Any) -> dict[str, Any]:
    own = ((each, getattr(value, each.name)) for each in fields(value) if each.init)
    return {each.name: given for each, given in own if given != each.default}


T = TypeVar("T", Mass, Load, Spring, Duty)


def _made(kind: type[T], name: str, values: object) -> T:
    own = [each for each in fields(kind) if each.init]
    needed = [each.name for each in own if each.default is MISSING and each.default_factory is MISSING]
    return kind(**checks.table(name, values, [each.name for each in own], needed))


def _from_values(values: dict[str, Any], folder: Path) -> Duty:
    if isinstance(values.get("load"), list | dict):
        raise InputError("Head each load's section [[loads]]: load alone is one number.")

    def numbered(key: str) -> list[tuple[str, Any]]:
        items = checks.series(key, values.get(key, []), f"one [[{key}]] section for each")
        return [(f"{key[:-1]} {n}", each) for n, each in enumerate(items, 1)]

    masses = _few_masses(values.get("masses", {}))
    for name, mass in masses.items():
        if name in (each.name for each in fields(Duty)):
            raise InputError(f"Move {name} to the top of the file: under [masses] it would be a link's mass.")
        if isinstance(mass, dict):
            masses[name] = _made(Mass, f"the mass of {name}", mass)
    loads = []
    for name, load in numbered("loads"):
        if isinstance(load, dict) and isinstance(load.get("table"), str):
            load["table"] = folder / as_path("the load's table", load["table"])
        loads.append(_made(Load, name, load))
    springs = [_made(Spring, name, spring) for name, spring in numbered("springs")]
    return _made(Duty, "the duty", values | {"masses": masses, "loads": loads, "springs": springs})


def _store(value: object, **checked: object) -> None:
    for name, each in checked.items():
        object.__setattr__(value, name, each)


def _few_masses(given: object) -> dict[str, Any]:
    masses = checks.table("masses", given)
    if len(masses) > MOST_MASSES:
        raise InputError(f"Give at most {MOST_MASSES:,} masses, not {len(masses):,}: add up each link's.")
    return masses


def _mass(name: str, mass: object) -> Mass:
    return mass if isinstance(mass, Mass) else Mass(checks.number(f"the kg of {name}", mass, 0, 1e6))


def _all_of(kind: type, name: str, given: object) -> tuple[Any, ...]:
    items = checks.series(name, given, f"a list, each a {kind.__name__}")
    for item in items:
        if not isinstance(item, kind):
            raise InputError(f"Give each of {name} as a {kind.__name__}, not {checks.shown(item)}.")
    if len(items) > MOST_ITEMS:
        raise InputError(f"Give at most {MOST_ITEMS} {name}, not {len(items)}. A table can stand for many.")
    return items


def _spring_end(end: object) -> SpringEnd:
    if isinstance(end, str):
        return checks.label("end of a spring", end)
    parts = checks.series("a spring's end", end, "a name, (x, y) on the frame, or (link, x, y)")
    if len(parts) == 3:
        return checks.label("link", parts[0]), *checks.point("a spring's end", parts[1:])
    return checks.point("a spring's end", parts)


def _rows(name: str, table: object) -> tuple[tuple[float, float], ...]:
    given = checks.series(name, table, "rows of the input and the load, or a CSV file")
    if len(given) > MOST_TABLE_ROWS:
        raise InputError(f"Give {name} at most {MOST_TABLE_ROWS:,} rows, not {len(given):,}.")
    pairs = (checks.series(f"each row of {name}", row, "an input and a load", 2) for row in given)
    rows = tuple(
        (checks.angle(f"each input in {name}", at), checks.number(f"each load in {name}", load, -1e7, 1e7))
        for at, load in pairs
    )
    for (before, _), (after, _) in pairwise(rows):
        if after < before:
            raise InputError(
                f"Put {name} in rising order, going on past 360° if need be: {after:g} follows {before:g}."
            )
    if not rows or rows[0][0] == rows[-1][0]:
        raise InputError(f"Give {name} at least two rows, at different inputs.")
    return rows
