"""Choose a machined kit's sizes: from the smallest, step up whatever fails a check, and stack again."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from linksynth.analysis.duty import Duty, Load, Mass
from linksynth.designs.design import max_error_of
from linksynth.errors import InfeasibleError, InputError
from linksynth.words import listed

from ..constructions.joint import Purpose
from ..machine.sizing.check import SHAFT, THICKNESS, WIDTH, Size
from ..shop.auto import auto, is_auto
from ..shop.rolling import USUAL_RAIL, USUAL_SHAFT, follower_pins, rail_names, shaft_diameters
from ..shop.shop import Shop
from ..shop.stock import pin_size
from .planar import PlanarBuild

Maker = Callable[[Shop], PlanarBuild]
MOST_STEPS = 16
# Where each open size starts.
SMALLEST: dict[str, float | str] = {"thickness": 8.0, "pin": "M5", "shaft": 10.0, "rail": "MGN9H"}
THICKNESSES = (5.0, 6.0, 8.0, 10.0, 12.0, 15.0, 20.0, 25.0)
# The most deflection to aim for, as a share of the travel; and the least share of it that a step must save.
STIFF, WORTHWHILE = 0.002, 0.05
WIDER, WIDEST = 1.25, 120
# Of a duty that is too much, the shares to try.
SHARES = (0.8, 0.6, 0.4, 0.25, 0.1, 0.04, 0.01)


def sized(
    make: Maker, shop: Shop, window: Sequence[float] | None = None, sketch: Maker | None = None
) -> PlanarBuild:
    """The kit in this Shop, with the sizes that it leaves open chosen. What still fails gets a remedy.

    Parts may leave a search's `window` to be strong enough, but not to be stiffer.
    A `sketch` makes nearly the same kit sooner. It finds the sizes from which the kit itself then grows.
    """
    # Named, so that the saved shop keeps them even if no step changes them.
    shop = replace(shop, shaft=shop.shaft or auto(USUAL_SHAFT), rail=shop.rail or auto(USUAL_RAIL))
    is_open = partial(_is_open, shop)
    sketched = _chosen(sketch, shop, is_open, window) if sketch else None
    start = sketched and _tried(make, sketched.shop, {})
    build = start and _grown(make, start, is_open)
    # A sketch that only just passes may mislead, and then only the kit itself can tell.
    if not build or (sketched and _worst(sketched) <= 1 < _worst(build)):
        build = _chosen(make, shop, is_open, window)
    return replace(build, remedy=_remedy(make, build)) if _worst(build) > 1 else build


def _chosen(
    make: Maker, shop: Shop, is_open: Callable[[Size], bool], window: Sequence[float] | None
) -> PlanarBuild:
    least = {Size(name): value for name, value in SMALLEST.items() if is_open(Size(name))}
    small = _tried(make, shop, least) if least else None
    build = _grown(make, small or make(shop), is_open)
    # The Shop's own sizes are those that a search made room for, so they may stack where a step did not.
    if small and _steps(build, is_open) and (usual := _tried(make, shop, {})):
        build = min(build, _grown(make, usual, is_open), key=_excess)
    if _worst(build) > 1:
        return build
    build = _stiffened(make, build, is_open, window)
    return _with_usual_pin(make, build) if is_open(Size("pin")) else build


def _with_usual_pin(make: Maker, build: PlanarBuild) -> PlanarBuild:
    """Once every joint has outgrown the Shop's pin, make that the smallest in use, since summaries name it."""
    shop = build.shop
    least = min(
        (pin.size for pin in build.stack.plan.having(Purpose.PIN)), key=lambda size: size.screw, default=None
    )
    if least is None or least.screw <= pin_size(shop.pin).screw:
        return build
    pins = {joint: pin for joint, pin in shop.pins.items() if pin != least.name or not is_auto(pin)}
    same = _tried(make, replace(shop, pins=pins), {Size("pin"): least.name})
    return same if same and _worst(same) <= 1 else build


def _stiffened(
    make: Maker, build: PlanarBuild, is_open: Callable[[Size], bool], window: Sequence[float] | None
) -> PlanarBuild:
    """Parts that are only strong enough give far more than the linkage errs. Enlarge them while it pays."""
    goal, spent = _stiff_enough(build), set[str]()
    for _ in range(MOST_STEPS):
        options = [(name, steps) for name, steps in _stiffeners(build, is_open) if name not in spent]
        if _deflection(build) <= goal or not options:
            break
        name, steps = options[0]
        stiffer = _tried(make, build.shop, steps)
        stiffer = stiffer and _grown(make, stiffer, is_open, whole=True)
        if (
            stiffer
            and _worst(stiffer) <= 1
            and _deflection(stiffer) <= max(goal, (1 - WORTHWHILE) * _deflection(build))
            and not (window and stiffer.outside(window))
        ):
            build = stiffer
        else:
            spent.add(name)
    return build


def _stiff_enough(build: PlanarBuild) -> float:
    figures = build.design.figures | build.accuracy
    travel = figures.get("stroke") or figures.get("swing") or max(figures.get("extent", [360.0]))
    error_and_play = figures["error_as_built"] + figures.get("lost_motion", 0.0)
    return float(min(STIFF * travel, error_and_play, max_error_of(build.design) or math.inf))


def _stiffeners(
    build: PlanarBuild, is_open: Callable[[Size], bool]
) -> Iterator[tuple[str, dict[Size, float | str]]]:
    """The next steps, by name: first for the kind of part that gives most."""
    assert build.review
    pins = [Size("pin", pin.name) for pin in build.stack.plan.having(Purpose.PIN)]
    cures = {"plates": [[THICKNESS], [WIDTH]], "pins": [pins], "bearings": [pins], "shafts": [[SHAFT]]}
    shares = build.review.figures()["deflection_from"]
    for kind in sorted(shares, key=shares.get, reverse=True):
        for sizes in cures[kind] if shares[kind] > WORTHWHILE * _deflection(build) else ():
            if steps := {size: value for size in filter(is_open, sizes) if (value := _next(build, size))}:
                yield sizes[0].field, steps
                # One step can cost a level, and so gain nothing, where two do.
                if further := _two_steps(steps):
                    yield f"{sizes[0].field} twice", further


def _two_steps(steps: dict[Size, float | str]) -> dict[Size, float | str]:
    ladders: dict[str, list[float | str]] = {"thickness": [*THICKNESSES], "pin": [*follower_pins()]}
    further = {
        size: ladder[min(ladder.index(value) + 1, len(ladder) - 1)]
        for size, value in steps.items()
        if (ladder := ladders.get(size.field))
    }
    return {} if further == steps else further


def _deflection(build: PlanarBuild) -> float:
    assert build.review
    return float(build.review.figures()["deflection"])


def _worst(build: PlanarBuild) -> float:
    assert build.review
    return max(check.usage for check in build.review.checks)


def _is_open(shop: Shop, size: Size) -> bool:
    if size.joint in shop.pins:
        return is_auto(shop.pins[size.joint])
    return getattr(shop, size.field) is None or is_auto(getattr(shop, size.field))


def _grown(
    make: Maker, build: PlanarBuild, may_grow: Callable[[Size], bool], whole: bool = False
) -> PlanarBuild:
    """The first kit that passes, or else the nearest. If only a `whole` cure will do, it gives up sooner."""
    best, stuck = build, set[Size]()
    for _ in range(MOST_STEPS):
        steps = _steps(build, lambda size: may_grow(size) and size not in stuck)
        if not steps or (whole and _is_hopeless(build)):
            break
        # If they do not stack together, take them one at a time, the most needed first.
        first = next(iter(steps))
        larger = _tried(make, build.shop, steps)
        larger = larger or (_tried(make, build.shop, {first: steps[first]}) if len(steps) > 1 else None)
        if larger is None:
            stuck.add(first)
            continue
        build = larger
        best = min(best, build, key=_excess)
    return best


def _is_hopeless(build: PlanarBuild) -> bool:
    """Whether a check fails with all its sizes at their largest."""
    assert build.review
    return any(not any(_next(build, size) for size in check.sizes) for check in build.review.failures)


def _excess(build: PlanarBuild) -> float:
    assert build.review
    return sum(math.log(check.usage) for check in build.review.failures)


def _steps(build: PlanarBuild, may_grow: Callable[[Size], bool]) -> dict[Size, float | str]:
    """For each check that fails, the next value of the first of its sizes that has one."""
    assert build.review
    steps: dict[Size, float | str] = {}
    for check in build.review.failures:
        options = ((size, _next(build, size)) for size in check.sizes if may_grow(size))
        steps.update([(size, value) for size, value in options if value is not None][:1])
    return steps


def _next(build: PlanarBuild, size: Size) -> float | str | None:
    if size == WIDTH:
        plan = build.stack.plan
        bosses = (hole.boss for pin in plan.having(Purpose.PIN) for hole in plan.holes_of(pin))
        wider = math.ceil(WIDER * (build.shop.link_width or 2 * max(bosses, default=10)))
        return wider if wider <= WIDEST else None
    shop = build.shop
    if size.field in ("thickness", "shaft"):
        now, values = (shop.thickness, THICKNESSES) if size == THICKNESS else (shop.shaft, shaft_diameters())
        return next((each for each in values if each > (now or USUAL_SHAFT)), None)
    if size.joint:
        return next((pin for pin in follower_pins() if pin_size(pin).screw > _screw(build, size.joint)), None)
    rails = rail_names()
    return next(iter(rails[rails.index(shop.rail or USUAL_RAIL) + 1 :]), None)


def _screw(build: PlanarBuild, joint: str) -> float:
    return next(pin.size.screw for pin in build.stack.plan.joints if pin.name == joint)


def _tried(make: Maker, shop: Shop, steps: dict[Size, float | str]) -> PlanarBuild | None:
    pins = {size.joint: auto(value) for size, value in steps.items() if size.joint}
    fields = {size.field: auto(value) for size, value in steps.items() if not size.joint}
    try:
        return make(replace(shop, pins={**shop.pins, **pins}, **fields))
    except (InfeasibleError, InputError):
        return None


def _remedy(make: Maker, build: PlanarBuild) -> str:
    """Sizes or a material that pass; or else a lighter duty that does. Each has been tried."""
    shop = build.shop
    for start in (build, shop.material != "steel" and _tried(make, shop, {Size("material"): "steel"})):
        if start and _worst(larger := _grown(make, start, lambda _: True, whole=True)) <= 1:
            return f"In the shop, set {listed(list(_changes(shop, larger.shop)))}"
    return _lighter(build)


def _changes(shop: Shop, larger: Shop) -> Iterator[str]:
    for name in ("material", "thickness", "link_width", "shaft", "rail"):
        if (value := getattr(larger, name)) != getattr(shop, name):
            yield f'{name} = "{value}"' if isinstance(value, str) else f"{name} = {value:g}"
    if larger.pins != shop.pins:
        yield "pins = { " + ", ".join(f'{joint} = "{pin}"' for joint, pin in larger.pins.items()) + " }"


def _lighter(build: PlanarBuild) -> str:
    duty = build.duty
    assert duty
    for share in SHARES:
        percent, slower = f"{share:.0%}", (duty.rpm or 0) * share
        options = {f"Cut the loads, masses and springs to {percent}": _scaled(duty, share)}
        if slower:
            options[f"Lower the speed to {slower:g} rpm"] = replace(duty, rpm=slower)
            options[f"Cut the speed, loads, masses and springs to {percent}"] = replace(
                _scaled(duty, share), rpm=slower
            )
        for words, lighter in options.items():
            if _worst(replace(build, duty=lighter)) <= 1:
                return f"{words}, since no larger parts that fit this linkage will do"
    return "Choose another linkage, since neither larger parts nor a hundredth of the duty will do"


def _scaled(duty: Duty, share: float) -> Duty:
    def scaled(load: Load) -> Load:
        if load.amount is not None:
            return replace(load, amount=load.amount * share)
        assert isinstance(load.table, tuple)
        return replace(load, table=[(at, amount * share) for at, amount in load.table])

    masses = {name: mass for name, mass in duty.masses.items() if isinstance(mass, Mass)}
    return replace(
        duty,
        load=duty.load and duty.load * share,
        loads=list(map(scaled, duty.loads)),
        masses={name: replace(m, kg=m.kg * share, inertia=m.inertia * share) for name, m in masses.items()},
        springs=[replace(spring, rate=spring.rate * share) for spring in duty.springs],
    )
