"""The assembly steps of a planar kit, in words."""

from collections.abc import Iterable, Iterator

from linksynth.kinematics.chain import FRAME, Chain
from linksynth.kinematics.drives import PushedSlide

from ...builds.planar import PlanarBuild
from ...constructions.joint import Joint, Preparation
from ...machine.order import fittings
from ...machine.size import between_ends, standing
from ...stack.layout import PUSH
from ...stack.stack import Stack
from ..preload_wording import stretch_words
from .bay_steps import bay_steps
from .joins import cut_joins
from .like_plates import like_plates
from .machined_steps import machined_joins, machining
from .motor_steps import motor_preparations
from .own_machine import attaching, checking_actuator, drilling, mounting
from .page import Step
from .picture import Picture, Still
from .printed_steps import printed_bays, printed_steps, printing


def steps(build: PlanarBuild, picture: Picture) -> list[Step]:
    stack = build.stack
    first = [*checking_actuator(build), *_showing(drilling(build), picture.around(plates=[FRAME]))]
    last = [*attaching(build), *_hooking(build, picture), _finish(stack)]
    construction, bay = stack.plan.construction, stack.layout.bay
    if construction.prints:
        ready = [printing(build), *like_plates(build), *motor_preparations(stack, picture)]
        joins = list(printed_bays(build, picture) if bay else printed_steps(stack, picture))
    else:
        ready = [machining() if construction.rolls else _sort(stack), *like_plates(build)]
        ready += [*_prepare(build, picture), *motor_preparations(stack, picture)]
        join = machined_joins if construction.rolls else cut_joins
        joins = list(bay_steps(build, picture, join) if bay else join(stack, fittings(stack), picture))
    return _showing([*first, *ready, *joins, *last], picture.around())


def _showing(steps: Iterable[Step], view: Still) -> list[Step]:
    """For those that have no picture of their own."""
    return [step._replace(picture=step.picture or view) for step in steps]


def _sort(stack: Stack) -> Step:
    layout = stack.layout
    back = {"handle": "handle", "none": "table"}.get(layout.shop.drive, "motor")
    face = (
        "The face with a plate's name engraved on it is its front"
        if layout.shop.marks
        else "These plates have no marks. Lay each as in its picture, and pencil its name and any arrow on that "
        "face, which is its front"
    )
    text = (
        f"{face}. Every front faces up, away from the {back}, and every picture looks at it. A plate that is "
        "turned over may still bolt up, so check. Rings and discs go on either way up. Keep to the order of "
        "the steps: some screws cannot be reached later. The pictures are not to one scale: each fills its box."
    )
    return Step("Lay the plates out, front face up", text, picture="plates")


def _prepare(build: PlanarBuild, picture: Picture) -> Iterator[Step]:
    stack, bays = build.stack, len(build.mechanism.phases)
    jobs: dict[tuple[str, str], list[tuple[Joint, Preparation]]] = {}
    for joint in stack.layout.joints:
        for work in joint.preparations(stack.levels.of, stack.pieces_at(joint)):
            jobs.setdefault((work.title, work.text), []).append((joint, work))
    for (title, text), own in jobs.items():
        often = f" Do so for each such plate, in all {bays} bays." * (bays > 1)
        joints = list(dict.fromkeys(joint for joint, _ in own))
        view = picture.around(joints, {work.plate for _, work in own})
        yield Step(title, text + often, [work.job for _, work in own], picture=view)


def _hooking(build: PlanarBuild, picture: Picture) -> Iterator[Step]:
    for spring in build.stack.plan.springs:
        sweep = build.stack.plan.sweep
        slackest = standing(sweep.chain, float(sweep.angles[spring.lengths(sweep.poses).argmin()]))
        text = (
            f"First check that the linkage moves freely. With {slackest}, where the spring is shortest, hook "
            f"spring-{spring.stock.name} between the last two nuts of {spring.fixed.title}, and stretch it to those "
            f"of {spring.moving.title}. It pulls from {stretch_words(build.figures['preload'])}, and can drive "
            "the linkage by itself: hold the input, and keep your fingers clear."
        )
        view = picture.around([spring.fixed, spring.moving])
        title = "Hook the mirror image's spring on" if spring.suffix else "Hook the spring on"
        if len(build.phases) > 1:
            title, text = f"{title}, in each bay", f"{text} The angle is that of the bay's own crank."
        yield Step(title, text, picture=view)


def _first_move(chain: Chain) -> str:
    if not chain.range:
        sense = "clockwise" if chain.clockwise else "counter-clockwise"
        return f"Turn the crank slowly by hand through one turn, {sense} as seen from the front."
    move = "Rock the crank by hand" if chain.drive.periodic else "Run the actuator slowly"
    if isinstance(chain.drive, PushedSlide):
        move = f'Push {chain.drive.link} to and fro by its hole "{PUSH}", in line with its slots,'
    return f"{move} {between_ends(chain)}, and no further: there are no stops."


def _finish(stack: Stack) -> Step:
    layout = stack.layout
    text = [mounting(stack)]
    if not layout.construction.rolls and any(
        hole.is_slot for holes in layout.holes.values() for hole in holes
    ):
        text.append("Wax the slots.")
    text.append(_first_move(layout.sweep.chain))
    text.append("Nothing should touch, and the links should move as in the picture at the top of this page.")
    if layout.bracket:
        text.append("Then run the motor, slowly at first.")
    elif layout.shop.drive == "shaft":
        text.append("Then guard the links, and couple your drive to the shaft.")
    elif layout.shop.drive not in ("handle", "none"):
        text.append(
            f"Then fit your motor ({layout.shop.drive}) from behind, on a bracket with a little give."
        )
    return Step("Mount it and try it", " ".join(text).strip())
