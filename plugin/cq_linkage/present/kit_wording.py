"""A kit's shop, parts and size in a maker's words."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from linksynth.designs.design import Design, edits_of
from linksynth.designs.edits import fixing_of
from linksynth.words import Fact, listed

from ..constructions.choice import construction_of
from ..shop.rolling import USUAL_SHAFT
from ..shop.shop import Shop
from ..stack.layout import PUSH
from ..stack.motors import motor_named
from . import spatial_wording
from .preload_wording import spring_rows


def actuator_sizes(actuator: Mapping[str, Any]) -> str:
    holes = listed([f"{hole:g} mm at {pin}" for pin, hole in actuator["eye_holes"].items()])
    return (
        f"with flat eyes {actuator['eye_thickness']:g} mm thick and holes of {holes}; there is room for a body "
        f"{actuator['diameter']:g} mm across, from {actuator['neck']:g} mm inside each pin"
    )


def _shop_rows(shop: Shop, figures: Mapping[str, Any]) -> Iterator[Fact]:
    sheets, prints = figures["sheets"], construction_of(shop).prints
    pins = f"printed, {shop.pin} screws" if prints else f"{shop.pin} pins, kerf {shop.kerf:g} mm"
    if construction_of(shop).set_by_nuts:
        pins = f"bolted, {pins}"
    joints = f"{pins}, clearance {shop.clearance:g} mm"
    if rolls := construction_of(shop).rolls:
        joints = f"machined, {shop.pin} pins in ball bearings"
    yield "Shop", f"{shop.thickness:g} mm {shop.material}, {joints}"
    special = [f"{size} at {joint}" for joint, size in shop.pins.items()]
    special += [f"bearing {name} at {joint}" for joint, name in shop.bearings.items()]
    if actuator := figures.get("actuator"):
        yield "Actuator", f"your own, {actuator_sizes(actuator)}"
    elif "pushed" in figures:
        yield (
            "Input",
            f'push {figures["pushed"]} along its {"rail" if rolls else "slots"}, by its hole "{PUSH}"',
        )
    elif shop.drive == "none":
        special.append("no drive" if "copies" in figures else "no drive: the crank turns on a pin")
    elif shop.drive == "shaft":
        special.append(f"a keyed {shop.shaft or USUAL_SHAFT:g} mm shaft")
    elif motor_named(shop.drive):
        special.append(f"a {shop.drive} on a bracket")
    elif shop.drive != "handle":
        special.append(f"a plate for your {shop.drive}, with no motor bracket")
    if special:
        yield "Joints", ", ".join(special)
    made, bought = "print" if prints else "cut", "buy or turn" if rolls else "buy"
    yield "Parts", f"{figures['cut_parts']} to {made}, {figures['bought_parts']} to {bought}"
    last = " x ".join(str(math.ceil(round(side, 6))) for side in sheets[-1]) + " mm"
    stock = f"1 of {last}"
    if shop.sheet:
        stock = (
            f"{len(sheets)} of {shop.sheet[0]:g} x {shop.sheet[1]:g} mm, "
            f"{'the last ' * (len(sheets) > 1)}used to {last}"
        )
    if prints:
        yield "Beds", stock if shop.sheet else f"{stock}; give your printer's bed as the sheet, to fit it"
        return
    area = f"{figures['part_area'] / 100:.0f} cm², or {figures['sheet_use']:.0%} of the whole stock"
    yield "Sheets", f"{stock}; the parts are {area}"


def kit_rows(design: Design, shop: Shop, figures: Mapping[str, Any]) -> Iterator[Fact]:
    yield from _shop_rows(shop, figures)
    if "rods" in figures:
        yield spatial_size_row(figures)
        yield from spatial_wording.rod_rows(figures, shop.max_tilt)
    if "levels" in figures:
        yield from _stack_rows(design, figures)
    if "preload" in figures:
        yield from spring_rows(figures["preload"])


def spatial_size_row(figures: Mapping[str, Any]) -> Fact:
    length, width, height = map(math.ceil, figures["size"])
    return "Size", f"{length} x {width} mm and {height} mm tall, with room to move"


def footprint(design: Design, figures: Mapping[str, Any]) -> str:
    area = "{:.0f} x {:.0f} mm".format(*figures["frame_size"])
    return f"{area} of your wall" if fixing_of(edits_of(design)).wall else f"frame {area}"


def _stack_rows(design: Design, figures: Mapping[str, Any]) -> Iterator[Fact]:
    yield (
        "Size",
        (
            f"{footprint(design, figures)}; it needs {figures['in_front']:.0f} mm in front "
            f"and {figures['behind']:.0f} mm behind, and weighs {figures['mass'] * 1000:.0f} g"
        ),
    )
    yield "Levels", ", ".join(f"{name} {level}" for name, level in figures["levels"].items())
    for plate, share in figures.get("jam", {}).items():
        dry = figures["jam_dry"][plate]
        yield (
            "Slide",
            f"friction takes {share:.0%} of the push on {plate} waxed, and {dry:.0%} dry; it jams at 100%",
        )
