"""The assembly steps of a kit whose bosses all face the front.

It goes together from the back, a plate at a time. Each screw is driven as soon as its last plate is on, when
nothing yet lies in front of it.
"""

from collections.abc import Iterator

from linksynth.kinematics.chain import FRAME
from linksynth.words import capitalised, listed

from ...builds.planar import PlanarBuild
from ...constructions.joint import Joint, Purpose
from ...machine.order import holds_frames
from ...machine.sag import sides
from ...parts.cut import Cut
from ...parts.pieces import Piece
from ...stack.bays import stacked_name
from ...stack.bracket import motor_of
from ...stack.stack import Stack
from .bay_steps import own_parts, phase_check, phase_lines, repeated
from .page import Step
from .picture import Picture
from .screws import called, from_head, step_lines, threaded


def printing(build: PlanarBuild) -> Step:
    plates = {piece.part.name: piece for piece in reversed(build.counted) if piece.is_plate}
    return Step(
        "Print the parts, and lay them out",
        "Print each as it lies in its file, with no supports, in 0.2 mm layers, and with walls enough to make "
        "the bosses solid. Pare off any flare that the first layer leaves in a hole. The face that lay on the "
        "bed is a plate's back, and every picture looks at its front. The kit goes together from the back, so "
        "prop each plate up until it is held. The screws form their own threads: drive them slowly, by hand. "
        f"The pictures are not to one scale: each fills its box. {_look_alikes(build)}Nothing is lettered, so "
        "tell the plates apart by their length, width and height, in mm:",
        [_measures(piece) for piece in sorted(plates.values(), key=build.pieces.index) if _is_printed(piece)],
        picture="plates",
    )


def _look_alikes(build: PlanarBuild) -> str:
    """Mirror images, and plates that differ in their keys alone, have the same measures."""
    groups: dict[str, dict[str, None]] = {}
    for piece in (piece for piece in build.counted if piece.is_plate and _is_printed(piece)):
        groups.setdefault(_measures(piece).rpartition(": ")[2], {})[piece.part.name] = None
    alike = "; ".join(listed(list(names)) for names in groups.values() if len(names) > 1)
    return f"These measure the same, so write its name on each as it leaves the bed: {alike}. " * bool(alike)


def printed_bays(build: PlanarBuild, picture: Picture) -> Iterator[Step]:
    stack, bay, bays = build.stack, build.stack.layout.bay, len(build.mechanism.phases)
    assert bay
    plates = sorted(stack.layout.plates, key=stack.levels.of.__getitem__)
    steps = list(printed_steps(stack, picture))
    start, end = (plates.index(plate) - len(plates) for plate in (FRAME, bay.end_frame))
    posts = _through_posts(stack)
    named, pieces = listed([post.title for post in posts]), threaded(stack, posts[0])
    spacer = next(piece.part.name for piece in pieces if _is_printed(piece) and not piece.is_plate)
    whole = from_head([piece for piece in build.pieces if piece.joint == posts[0].title])
    ends = [piece for piece in whole if not _is_printed(piece)]
    behind, ahead = ([p.part.name for p in ends if (p.z < 0) == side] for side in (True, False))
    closing = Step("The spacers", f"Put one {spacer} on each of {named}.", picture=picture.around(posts))
    if bays > 1:
        text = (
            f"{closing.text} Unless this is the last bay, put the next frame onto them and over the shaft of "
            f"the {bay.web}, and start again at {bay.crank}. Its key fits in one phase only. Seen from the front:"
        )
        lines, pins = phase_lines(build, bay), " ".join(_pins_of_next_frame(stack))
        closing = Step("The spacers, and the next frame", text, lines, pins, closing.picture)
    anchors = len(stack.layout.having(Purpose.ANCHOR))
    yield from own_parts(build)
    yield from (step._replace(title=step.title + ", for each bay" * (bays > 1)) for step in steps[:anchors])
    yield from steps[anchors : start + 1]
    yield Step(
        f"Start {named}",
        f"Pass each up through {FRAME} from the back, and tape it:",
        behind,
        picture=picture.around(posts, [FRAME]),
    )
    yield from repeated([*steps[start + 1 : end], closing], build, "each bay on the one before")
    yield steps[end]
    yield Step(f"Close {named}", "On each, in order:", ahead, posts[0].closing(len(posts)))
    yield phase_check(build)
    yield from steps[end:][1:]


def _pins_of_next_frame(stack: Stack) -> Iterator[str]:
    """A frame between two bays takes the loose pins of the bay in front, and the hung ones of that behind."""
    layout = stack.layout
    for joint in layout.joints:
        own = [piece for piece in stack.pieces_at(joint) if not piece.is_plate]
        if joint in layout.hung_in_bay:
            yield f"The frame goes onto {joint.title} too: fasten that with {_fasteners(stack, joint)}."
        elif joint.hosts == (FRAME,):
            for piece in (piece for piece in own if _is_printed(piece) and piece.z < 0):
                yield f"Before the frame goes on, pass {piece.part.name} through it from the back, as {joint.title}."


def _fasteners(stack: Stack, joint: Joint) -> str:
    """What goes on once its last plate is on."""
    back = max(stack.levels.of[plate] for plate in joint.plates) * stack.plan.tiers.pitch
    own = (piece for piece in stack.pieces_at(joint) if not piece.is_plate and piece.top > back + 1e-6)
    return listed([piece.part.name for piece in sorted(own, key=lambda piece: piece.top)])


def _through_posts(stack: Stack) -> list[Joint]:
    return [joint for joint in stack.layout.joints if stack.layout.bay and holds_frames(stack, joint)]


def printed_steps(stack: Stack, picture: Picture) -> Iterator[Step]:
    plates = sorted(stack.layout.plates, key=stack.levels.of.__getitem__)
    for anchor in stack.layout.having(Purpose.ANCHOR):
        lines = step_lines(anchor, threaded(stack, anchor))
        yield Step(
            capitalised(anchor.title),
            "From the back, in order:",
            lines,
            anchor.closing(3),
            picture.around([anchor], anchor.plates),
        )
    for count in range(1, len(plates) + 1):
        yield _plate_step(stack, plates[:count], picture)


def _measures(plate: Piece) -> str:
    assert isinstance(plate.part, Cut)
    height = max(slab.z + slab.height for slab in plate.part.slabs)
    stem = stacked_name(plate)
    name = plate.part.name if plate.part.name.startswith(f"{stem}-") else stem
    return f"{name}: {' × '.join(f'{side:.1f}' for side in (*sides(plate.part.profile), height))}"


def _plate_step(stack: Stack, placed: list[str], picture: Picture) -> Step:
    """For the last of these plates."""
    plate, levels = placed[-1], stack.levels.of
    joints = [j for j in stack.layout.joints if plate in j.plates and j.purpose is not Purpose.ANCHOR]
    joints = [joint for joint in joints if joint not in _through_posts(stack)]
    back = levels[plate] * stack.plan.tiers.pitch
    before, onto, fasteners = [], [], []
    closings: dict[str, list[str]] = {}
    for joint in joints:
        behind = [levels[other] for other in joint.plates if levels[other] < levels[plate]]
        own = [piece for piece in stack.pieces_at(joint) if not piece.is_plate]
        for piece in filter(_is_printed, own):
            if not behind and piece.z < back:
                before.append(f"{piece.part.name}, through {plate} from the back, as {joint.title}")
            elif behind and max(behind) * stack.plan.tiers.pitch < piece.z < back:
                before.append(f"{piece.part.name}, onto {joint.title}")
        if behind:
            onto.append(joint.title)
        if len(behind) == len(joint.plates) - 1:
            fasteners.append(f"{_fasteners(stack, joint)}, on {joint.title}")
            closings.setdefault(joint.closing(1), []).append(joint.title)
    place = f"onto {listed(onto)}" if onto else "in its place"
    after = " ".join(f"At {listed(titles)}: {text[0].lower()}{text[1:]}" for text, titles in closings.items())
    angle = picture.ends[0]
    if stack.layout.plates[plate].role == "motor" and (motor := motor_of(stack.layout)):
        # The crank is not on yet, so the picture shows how this plate lies at the middle of its range.
        place, after, angle = "onto the motor", motor.seating, sum(picture.ends) / 2
    name = called(next(piece for piece in stack.pieces if piece.name == plate))
    return Step(
        capitalised(name),
        "Lay the links as in the picture, each with its front up. In order:",
        [*before, f"{name}, {place}", *fasteners],
        after,
        picture.view(frozenset(placed), joints, angle, fade=False),
    )


def _is_printed(piece: Piece) -> bool:
    return isinstance(piece.part, Cut)
