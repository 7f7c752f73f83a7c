"""The steps in which a spatial kit goes together."""

from collections import Counter
from collections.abc import Iterator

from linksynth.families.spatial.design import Loops
from linksynth.words import listed

from ...builds.spatial import SpatialBuild
from ...machine.spatial_order import Action, Operation, Placing
from ...parts.pieces import Item
from ...parts.roles import Role
from ...spatial.clearance import RigidBody
from ...spatial.fitment import Fitment, FitmentRole
from ...spatial.rig import Rig
from ..spatial_scene import CORNER, scene
from .page import Step
from .screws import folded
from .spatial_views import picture

AWKWARD = {
    ("nut",): "Another part lies over the nut: hold it from the side, with an open spanner.",
    ("head", "nut"): "Another part lies over the head: put the screw in as you bring the plates together.",
}


def spatial_steps(build: SpatialBuild) -> Iterator[Step]:
    rig, poses = build.arrangement.rig, build.bench_poses
    stages = build.bench().order()
    used = {0, *(stage.poses[0] for stage in stages)}
    scenes = {pose: scene(rig, build.frames(poses[pose]), CORNER) for pose in used}
    front = "The face with a plate's name on it is its front."
    if not build.shop.marks:
        front = (
            "These plates have no marks. Before you lift each from the sheet, find it in drawing.pdf and pencil "
            "its name on its upper face, which is its front."
        )
    plates = [each for each in scenes[0] if each.body in rig.boards]
    yield Step(
        "Lay out the parts",
        f"{front} The frame lies front up. Each moving plate has its front towards its balls, or away from "
        "its upright. The plates that bear it and back it face the same way. "
        "In each picture below, what you fit is yellow.",
        picture=picture(build, plates, "Where each plate will stand", rig.boards, names_hidden=True),
    )
    for stage in stages:
        step = _step(rig, stage.operation)
        seen = [each for each in scenes[stage.poses[0]] if each.body in stage.bodies]
        fitment = stage.operation.fitment
        new = stage.operation.bodies if fitment.role is FitmentRole.ROD else {fitment}
        yield step._replace(
            text=" ".join(filter(None, [_where(build, stage), step.text])),
            after=AWKWARD.get(stage.covered, ""),
            picture=picture(build, seen, step.title, _named(rig, stage), new, names_hidden=True),
        )
    inputs: list[RigidBody] = [
        board for board in rig.boards if board.title.endswith(("handle", "output-arm"))
    ]
    yield Step(
        "Try it",
        "Stand the frame on feet that clear its screws, at the four holes in its corners. "
        f"The picture has {_pose(build, 0)}. From there, {_freedom(build)}.",
        picture=picture(build, scenes[0], "The finished kit", inputs),
    )


def _named(rig: Rig, stage: Placing) -> list[RigidBody]:
    fitment = stage.operation.fitment
    if fitment.role is FitmentRole.ROD:
        return [each for each in rig.fitments if each in stage.operation.onto]
    rods = [each for each in rig.fitments if each.role is FitmentRole.ROD]
    held = [rod for rod in rods if any(body.link == rod.link for body in stage.operation.onto)]
    return [*(board for board in rig.boards_touching(fitment) if board in stage.bodies), *held]


def _where(build: SpatialBuild, stage: Placing) -> str:
    if len(stage.poses) == len(build.bench_poses):
        return ""
    return f"For room to work, set the parts as in the picture: {_pose(build, stage.poses[0])}."


def _pose(build: SpatialBuild, number: int) -> str:
    (first, second), loops = build.bench_poses[number], Loops(build.design)
    other = f" and the {loops.second_name} at {second:.0f}{loops.second_unit}"
    return f"the input at {first:.0f}°{'' if build.has_one_input else other}"


def _freedom(build: SpatialBuild) -> str:
    """From the middle of both ranges."""
    design, loops = build.design, Loops(build.design)
    first, second = ((high - low) / 2 for low, high in (design.range, design.second_range))
    turn = "right round" if build.turns_fully else f"by up to {first:.3g}° each way"
    words = [f"turn the input slowly {turn}"]
    if second:
        words.append(f"move the {loops.second_name} by up to {second:.3g}{loops.second_unit} each way")
    elif not build.has_one_input:
        words.append(f"hold the {loops.second_name} still")
    limit = ". Go no further: there are no stops" if second or not build.turns_fully else ""
    return ", and ".join(words) + limit


def _step(rig: Rig, operation: Operation) -> Step:
    fitment = operation.fitment
    if operation.action is Action.PASS:
        return Step(f"Pass {fitment.title} through both bushes", fitment.how, _counted(fitment))
    if operation.action is Action.LOCK:
        return Step(
            f"Lock {fitment.title} on the steel shaft",
            "Slide it on until the shaft's end meets the plate, and tighten its set screws. Once both are on, "
            "the handle's knob and the crank's ball must lie on the same side of the shaft, in line.",
        )
    plates = [board.title for board in rig.boards_touching(fitment)]
    joins = f"It joins {listed(plates)}." if len(plates) > 1 else ""
    parts = _in_threading_order(fitment) if len(fitment.skewers) == 1 else _counted(fitment)
    return Step(f"Fit {fitment.title}", " ".join(filter(None, [joins, fitment.how, _entry(fitment)])), parts)


def _screws(fitment: Fitment) -> list[Item]:
    return [item for skewer in fitment.skewers for item in skewer.items if item.part.role is Role.SCREW]


def _entry(fitment: Fitment) -> str:
    """The face at which its screw goes in, since the same order also fits from the other."""
    screws, heights = _screws(fitment), fitment.plate_heights
    if not (screws and heights):
        return ""
    face, nearest = ("front", max) if screws[0].flipped else ("back", min)
    plate = nearest(heights, key=heights.__getitem__)
    return f"Pass {'both screws' if screws[1:] else 'the screw'} from the {face} of {plate.title}."


def _counted(fitment: Fitment) -> list[str]:
    counts = Counter(item.part.name for skewer in fitment.skewers for item in skewer.items)
    return [f"{count} × {name}" for name, count in counts.items()]


def _in_threading_order(fitment: Fitment) -> list[str]:
    """All that goes on one screw or rod, from its head on."""
    (skewer,) = fitment.skewers
    spans = []
    for item in skewer.items:
        if item.at.imag >= 0:  # of a pair on either side of the axis, one stands for both
            name = "the rod end's ball" if item.part.role is Role.BALL else item.part.name
            spans.append((item.z, item.top, f"{name} (two)" if item.at else name))
    for board, z in fitment.plate_heights.items():
        spans.append((z, z + board.thickness, f"plate {board.title}"))
    head_on_top = any(screw.flipped for screw in _screws(fitment))

    def nearest_then_longest(span: tuple[float, float, str]) -> tuple[float, float]:
        low, high, _ = span
        return round(-high if head_on_top else low, 6), low - high

    return list(folded([name for _, _, name in sorted(spans, key=nearest_then_longest)]))
