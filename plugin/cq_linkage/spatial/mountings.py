"""The ways in which hardware is mounted on plates. Each drills its plates and adds a fitment to the rig."""

import itertools

import numpy as np

from linksynth.families.spatial.design import Ball
from linksynth.families.spatial.frames import axes, carried, inverse, shift
from linksynth.kinematics.jet import Floats

from ..constructions.joint import Place, Purpose
from ..constructions.screws import fastened
from ..parts.pieces import Item
from ..shop.stock import SCREW_FIT, pin_size
from . import fittings
from .board import Board, BoardHole
from .clearance import Hull
from .fitment import Fitment, FitmentRole, Skewer
from .rig import Rig


def add_stud(rig: Rig, plate: Board, ball: Ball) -> None:
    """A ball on a screw that is square to the plate."""
    spot = plate.spot_under(ball.at)
    plate.drill(spot, rig.size, ball.name)
    ball_height = carried(inverse(plate.frame), ball.at)[2] - rig.thickness
    rise = ball_height - rig.least_ball_height
    riser = [fittings.spacer(rig.size, rise)] if rise > 1e-6 else []
    washer, cone = rig.size.washer_part(), rig.rod_end.neck_part()
    parts = [washer, *riser, cone, rig.rod_end.ball_part(), cone, washer]
    heights = itertools.accumulate((part.height for part in parts), initial=rig.thickness)
    items = [Item(washer, -washer.height), *map(Item, parts, heights)]

    how = "Put the rod end's ball between the two cones."
    stud = Fitment(FitmentRole.STUD, f"ball {ball.name}", plate.link, how, {plate: 0})
    stud.add_round(plate.frame @ shift(spot.real, spot.imag), fastened(items, rig.size, True))
    rig.add(stud, rig.rod_end_on[ball])


def add_hinge(rig: Rig, name: str, levels: dict[Board, int]) -> None:
    """A shaft through the origin of three parallel plates. It joins the outer two, and turns in the middle one."""
    front, bearing, back = levels
    place = Place(Purpose.SHAFT, name, front.link, 0j, (back.title, front.title), (bearing.title,), rig.size)
    shaft = rig.construction.joint(place)
    for keyed in (front, back):
        for bore in shaft.clamped_bores(None):
            keyed.holes.append(BoardHole(bore.at, bore.diameter, bore.boss, "" if bore.at else name))
        keyed.keys = (0j,)
    bore = shaft.running_bore(None)
    bearing.holes.append(BoardHole(0j, bore.diameter, bore.boss, name))

    how = f"{shaft.setting(())} The journal disc goes in the bore of {bearing.title}."
    if rig.shop.marks:
        how += f" The arrows on {front.title} and {back.title} point the same way."
    else:
        how += f" {back.title.capitalize()} fits two ways round: turn it as in the picture."
    heights = {board: level * rig.tiers.pitch for board, level in levels.items()}
    items = shaft.items(rig.tiers, {board.title: level for board, level in levels.items()}, False)
    hinge = Fitment(FitmentRole.HINGE, shaft.title, front.link, how, heights)
    hinge.add_round(front.frame, items)
    rig.add(hinge)


def add_knob(rig: Rig, handle: Board, reach: float) -> None:
    handle.drill(complex(reach), rig.size)
    place = Place(Purpose.KNOB, "knob", handle.link, 0j, (handle.title,), (), rig.size)
    items = rig.construction.joint(place).items(rig.tiers, {handle.title: 0}, False)
    knob = Fitment(FitmentRole.KNOB, f"the knob of {handle.title}", handle.link, plate_heights={handle: 0})
    knob.add_round(handle.frame @ shift(reach), items)
    rig.add(knob)


def add_bracket(rig: Rig, first: Board, second: Board, corner: Floats) -> None:
    """`corner` has z along the outer edge, x along the leg that lies on `first`, and y along the other."""
    angle, washer = rig.angle, rig.size.washer_part()
    title = f"the bracket of {first.title} and {second.title}"
    bracket = Fitment(FitmentRole.BRACKET, title, first.link, "The heads go inside the angle.")
    end = corner @ shift(z=-angle.width / 2)
    bracket.skewers.append(Skewer(end, [Item(angle.part(rig.size), 0)]))
    washers = [Item(washer, -rig.thickness - washer.height), Item(washer, angle.wall)]
    x, y, z = np.eye(3)
    for plate, along, inward in ((first, x, y), (second, y, x)):
        section = [length * along + depth * inward for length in (0, angle.leg) for depth in (0, angle.wall)]
        bracket.hulls.append(Hull(bracket, end, np.array(section), 0, angle.width))
        for side in (-1, 1):
            screw = corner @ axes(inward, along, angle.inset * along + side * angle.pitch / 2 * z)
            plate.drill(plate.spot_under(screw[:3, 3]), rig.size)
            bracket.add_round(screw, fastened(washers, rig.size, False))
    rig.add(bracket, first, second)
    rig.let_touch(first, second)


def add_post(rig: Rig, name: str, base: Board, shelf: Board, at: complex) -> None:
    """`at` is on the shelf, which lies over the base."""
    frame = shelf.frame @ shift(at.real, at.imag)
    shelf.drill(at, rig.size, name)
    base.drill(base.spot_under(frame[:3, 3]), rig.size, name)
    base_bottom = float((inverse(frame) @ base.frame)[2, 3])
    base_top = base_bottom + rig.thickness
    washer = rig.size.washer_part()
    tube = fittings.spacer(rig.size, -base_top - 2 * washer.height)
    washer_heights = (base_bottom - washer.height, base_top, -washer.height, rig.thickness)
    items = [*(Item(washer, z) for z in washer_heights), Item(tube, base_top + washer.height)]

    post = Fitment(FitmentRole.POST, f"post {name}", base.link, plate_heights={base: base_bottom, shelf: 0})
    post.add_round(frame, fastened(items, rig.size, False))
    rig.add(post)


def add_hub(rig: Rig, plate: Board, outwards: int) -> Fitment:
    """A flange hub on the plate's origin, with its boss on the front (1) or the back (-1)."""
    slide, screw_size = fittings.slide(), pin_size("M3")
    flange_diameter, flange_thickness = slide.flange
    face = rig.thickness if outwards > 0 else 0
    # In this frame the plate lies below z = 0, and the hub above.
    frame = plate.frame @ axes((0, 0, outwards), (1, 0, 0), (0, 0, face))
    plate.holes.append(BoardHole(0j, diameter=0, boss=flange_diameter / 2 + 2))

    how = (
        f"Its boss is on the {'front' if outwards > 0 else 'back'} of the plate. Leave its set screws loose."
    )
    hub = Fitment(FitmentRole.HUB, f"the hub of {plate.title}", plate.link, how)
    hub.add_round(frame, [Item(slide.hub_part(), 0)])
    washer = screw_size.washer_part()
    # The nut bears on the steel flange, where a large washer would not fit.
    screw = fastened([Item(washer, -rig.thickness - washer.height)], screw_size, True, top=flange_thickness)
    for quarter in range(4):
        at = slide.circle / 2 * 1j**quarter * (1 + 1j) / 2**0.5
        plate.holes.append(BoardHole(at, screw_size.screw + SCREW_FIT, boss=0))
        hub.add_round(frame @ shift(at.real, at.imag), screw)
    rig.add(hub, plate)
    return hub
