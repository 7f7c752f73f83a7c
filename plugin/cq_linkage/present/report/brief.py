"""What a builder needs first: what the machine does, whether it holds, its motor, and the files to make."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from linksynth.analysis.duty import Duty, is_short
from linksynth.words import Fact

from ...builds.build import Build
from ...builds.planar import PlanarBuild
from ...builds.spatial import SpatialBuild
from ...builds.wall import PATTERN, wall_of
from ...constructions.choice import construction_of
from ...shop.shop import Shop
from ..duty_wording import short

# The rows that are told besides the first, which says what the motion is.
HEADLINES = ("Stroke", "Swing", "Stride", "Path", "Output speed", "Error")
BY_HAND = {"handle": "a handle", "none": "no drive"}
COLOURS = {"#ff0000": "red", "#0000ff": "blue", "#000000": "black", "#00ff00": "green"}


class Brief(NamedTuple):
    purpose: str
    does: list[Fact]
    holds: str
    drive: Fact | None
    making: str  # Cut, Print or Machine
    files: list[str]
    how: str
    other_files: dict[str, str]


def brief(build: Build, motion: Sequence[Fact]) -> Brief:
    """`motion` are the rows of its motion, without the dimensions."""
    construction, numbers = construction_of(build.shop), range(1, len(build.sheets) + 1)
    making, files = "Cut", [f"sheet-{n}.{kind}" for n in numbers for kind in ("svg", "dxf")]
    how = _cutting(build.shop)
    if construction.prints:
        making, files = "Print", [f"bed-{n}.3mf" for n in numbers]
        how = f"In {build.shop.material}, as the parts lie, with no supports. Each is also an STL in parts/."
    elif construction.rolls:
        making, how = "Machine", f"{how} Cut only the outlines: make each hole as its drawing says."
    others = {"drawing.pdf": "drawings", "bom.csv": "parts", "assembly.step": "3D model"}
    if isinstance(build, PlanarBuild) and wall_of(build):
        others[PATTERN] = "holes in your wall"
    does = [motion[0], *(row for row in motion[1:] if row[0] in HEADLINES)]
    return Brief(_purpose(build), does, _holds(build), _drive(build), making, files, how, others)


def _purpose(build: Build) -> str:
    if isinstance(build, SpatialBuild) and build.has_one_input:
        return f"As the crank {'turns' if build.turns_fully else 'rocks'}, it moves the lever through a rod."
    if not isinstance(build, PlanarBuild):
        return "Two inputs together set the angle of one output."
    if gait := build.figures.get("gait"):
        return f"As the crank turns, it walks on {len(gait['feet'])} feet."
    mechanism = build.mechanism
    chain, output = mechanism.chain, mechanism.output
    cause = f"the crank {'rocks' if chain.range else 'turns'}"
    if not chain.drive.periodic:
        cause = f"the {chain.drive.noun} moves"
    moves = {"path": "traces a path", "slide": "slides to and fro", "lever": "swings", "shaft": "turns"}
    effect = moves[output.kind]
    if mechanism.timing:
        effect += " as your chart says"
    elif mechanism.guidance:
        effect = "follows your target"
    elif mechanism.working_stretch and output.kind != "shaft":
        effect += " with a straight stretch" if output.kind == "path" else ", and rests on the way"
    return f"As {cause}, {'point ' * (output.kind == 'path' and not output.of_origin)}{output.name} {effect}."


def _cutting(shop: Shop) -> str:
    cut, mark = (COLOURS.get(colour.lower(), colour) for colour in (shop.cut_colour, shop.mark_colour))
    lines = f"Engrave the {mark} lines first, then cut the {cut}." if shop.marks else f"Cut the {cut} lines."
    kerf = f"A kerf of {shop.kerf:g} mm is already in the files, so turn the cutter's own offset off."
    if not shop.kerf:
        kerf = "The files allow for no kerf: set the cutter's own offset, or make the kit again with --kerf."
    return f"From {shop.thickness:g} mm {shop.material}, at full size. {lines} {kerf}"


def _usages(duty: Mapping[str, Any]) -> Iterator[tuple[float, str]]:
    """Each check, as a share of its limit."""
    for seat in duty.get("bearing", ()):
        yield seat["stress"] / seat["limit"], f"the {seat['seat']} at {seat['pin']} in {seat['plate']}"
    for bar in duty.get("bending", ()):
        yield bar["stress"] / bar["limit"], f"the bar {bar['bar']} in {bar['plate']}"
    for check in duty.get("sizing", {}).get("checks", ()):
        yield check["usage"], f"the {check['check']} of {check['part']}"


def _holds(build: Build) -> str:
    if not isinstance(build, PlanarBuild):
        return "Not checked: the loads in a spatial linkage are not calculated."
    duty = build.figures.get("duty")
    if not duty:
        return "Not checked, since no load was given. Make the kit again with --load, or with --duty."
    if not duty["motor"]:
        return "No: friction locks it under this load."
    usage, where = max(_usages(duty))
    if usage > 1:
        return f"No: {where} is at {usage:.0%} of its limit. The warnings say what to change."
    nearest = f"the nearest to its limit is {where}, at {usage:.0%}."
    caveat = " Read the warnings too." * bool(build.warnings)
    if omitted := left_out(build):
        what, flag = omitted
        return f"Not checked under {what}: give that with {flag}. Without it, {nearest}{caveat}"
    return f"Yes, by calculation, under the load given: {nearest}{caveat}"


def left_out(build: PlanarBuild) -> tuple[str, str] | None:
    """The chief load, if its load case lacks that, and the flag that gives it."""
    duty = build.duty or Duty()
    if "gait" in build.figures and not duty.loads:
        return "its own weight on its feet", "--duty"
    if is_short(duty) and not duty.load:
        return "a working load", "--load"
    return None


def rating(build: PlanarBuild) -> str | None:
    """What its motor or actuator must give, if a load says."""
    duty = build.figures.get("duty")
    if not duty or not duty["motor"]:
        return None
    unit = "N·m" if build.mechanism.chain.drive.periodic else "N"
    return f"{short(duty['motor']['rating'])} {unit}" + (f" at {duty['rpm']:g} rpm" if duty["rpm"] else "")


def _drive(build: Build) -> Fact | None:
    if not isinstance(build, PlanarBuild):
        return None
    if not build.mechanism.chain.drive.periodic:
        return "Actuator", _need(build)
    drive = build.shop.drive
    if by_hand := BY_HAND.get(drive):
        if not rating(build):
            return "Motor", f"Not needed: it has {by_hand}."
        return "Motor", f"{_need(build)} This kit has {by_hand}: --drive gives it a motor's fitting."
    words = [f"Its bracket takes a {drive}."] if build.stack.layout.bracket else []
    words.append(_need(build))
    if build.mechanism.chain.range:
        words.append("The crank only rocks, so the motor must stop and reverse at each end of its range.")
    return "Motor", " ".join(words)


def _need(build: PlanarBuild) -> str:
    if "duty" not in build.figures:
        return "Make the kit again with --load to learn how strong it must be."
    if not (needed := rating(build)):
        return "No such drive will do while it locks."
    motor, omitted = build.figures["duty"]["motor"], left_out(build)
    words = f"Choose one that gives {needed}, which includes a margin."
    if omitted:
        words = f"It takes {needed}, with a margin, and more under {omitted[0]}."
    if abs(motor["braking"]) > abs(motor["driving"]):
        words += " Its greatest need is to brake, so it must hold the load back as well as drive it."
    return words
