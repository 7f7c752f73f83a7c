"""The steps of a kit with bays: the main shafts, then one bay and how often, then the bays on their posts.

Each bay is built on its own frame, where both ends of every pin can be reached. Only the posts and the front
ends of the crank pins are left for when the bays go together.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from linksynth.kinematics.chain import FRAME
from linksynth.words import capitalised, listed

from ...builds.planar import PlanarBuild
from ...constructions.joint import Joint
from ...machine.order import Fitting, fittings, holds_frames
from ...parts.pieces import Piece
from ...stack.bay import crank_pin, is_of_drive, main_shafts
from ...stack.bays import in_bay, stacked_name
from ...stack.bracket import bracket_posts
from ...stack.layout import Bay
from ...stack.stack import Stack
from .page import Step
from .picture import Picture
from .screws import bolt_of, from_back, from_head, step_lines, threaded

Joiner = Callable[[Stack, Sequence[Fitting], Picture], list[Step]]


def bay_steps(build: PlanarBuild, picture: Picture, join: Joiner) -> Iterator[Step]:
    stack, layout, bay = build.stack, build.stack.layout, build.stack.layout.bay
    assert bay
    pin = crank_pin(layout)
    assert pin
    first, last = main_shafts(layout)
    posts = [joint for joint in layout.joints if holds_frames(stack, joint)]
    bracket = bracket_posts(layout)
    others = [joint for joint in layout.joints if joint not in (pin, first, last, *posts, *bracket)]
    drive = [joint for joint in others if is_of_drive(layout, joint)]
    hung = layout.hung_in_bay
    linkage = [joint for joint in others if joint not in (*drive, *hung)]
    open_pin = replace(pin, hosts=(bay.crank,))

    def joined(joints: Sequence[Joint], made: Sequence[Joint] = ()) -> list[Step]:
        later = [joint for joint in layout.joints if joint not in joints]
        return join(stack, fittings(stack, made, later), picture)

    pieces = threaded(stack, pin)
    names = [piece.name for piece in pieces]
    at_crank, at_web = names.index(bay.crank) + 1, names.index(bay.web)
    bays, bolt = len(build.phases), "pin" if layout.construction.rolls else bolt_of(pieces)

    def lines(start: int, end: int | None) -> list[str]:
        return step_lines(pin, pieces, pieces[start:end])

    yield from own_parts(build)
    yield Step(
        f"Start {pin.title} in each {bay.crank}",
        f"Its head will lie against a frame. So push the {bolt} in from the back now, and tape it. In order:",
        lines(0, at_crank),
        picture=picture.around([pin], [bay.crank]),
    )
    yield from joined([first, *drive])
    yield from _inner_shafts(build, bay, first, picture)
    (end,) = joined([last])
    web = build.piece(in_bay(bay.web, bays - 1)).part.name
    yield end._replace(text=f"Here {bay.web} is {web}. " * (web != bay.web) + end.text)
    threading = Step(
        f"{capitalised(pin.title)}: {listed([bay.crank, *pin.riders])}",
        f"{pin.setting(pieces)} Thread these on, and tape the end until the next frame goes on. In order:".strip(),
        lines(at_crank, at_web),
        pin.closing(1) * layout.construction.set_by_nuts,
        picture.view({FRAME, *open_pin.plates}, [pin], picture.ends[0], fade=False),
    )
    hangings = [_hanging(stack, bay, each, picture) for each in hung]
    started = [start for start, _ in hangings]
    yield from repeated([*started, threading, *joined(linkage, [first, open_pin])], build)
    yield from _index_posts(build)
    yield _stacking(build, bay, pin, posts, picture)
    yield Step(
        f"Close {pin.title}, in each bay",
        "Do this as each frame goes on, reaching in from the side. In order:",
        lines(at_web, None),
        f"{pin.closing(1)} Check that the whole crankshaft turns freely before the next frame goes on.",
        picture.around([pin]),
    )
    yield from (close for _, close in hangings)
    yield phase_check(build)
    yield from joined(bracket, [joint for joint in layout.joints if joint not in bracket])


def _hanging(stack: Stack, bay: Bay, pin: Joint, picture: Picture) -> tuple[Step, Step]:
    """To start a pivot that hangs from the next frame, and to close it."""
    pieces = threaded(stack, pin)
    at_frame = [piece.name for piece in pieces].index(bay.end_frame)
    start = Step(
        f"Start {pin.title} in {listed(pin.riders)}",
        f"{pin.setting(pieces)} It hangs from the frame in front, so tape its end until that goes on. "
        "In order, from the back:".strip(),
        step_lines(pin, pieces, pieces[:at_frame]),
        picture=picture.around([pin], pin.riders),
    )
    close = Step(
        f"Close {pin.title}, in each bay",
        f"Do this too as each frame goes on. Here {bay.end_frame} is the frame in front of the bay. In order:",
        step_lines(pin, pieces, pieces[at_frame:]),
        pin.closing(1),
        picture.around([pin]),
    )
    return start, close


def own_parts(build: PlanarBuild) -> Iterator[Step]:
    """Where the steps of phase differ, what each bay has that not every bay has."""
    if not build.keying.is_coded:
        return
    layout = build.stack.layout
    (first, _), pin = main_shafts(layout), crank_pin(layout)
    assert pin
    own: list[dict[str, None]] = [{} for _ in build.phases]
    for piece in build.pieces:
        is_keyed = piece.is_plate and stacked_name(piece) in (FRAME, *pin.hosts)
        if is_keyed or piece.joint == pin.title or (piece.joint == first.title and piece.bay):
            own[piece.bay][piece.part.name] = None
    plain = {piece.part.name for piece in build.bay_pieces if not piece.is_plate}
    names = ([name for name in each if name not in plain] for each in own)
    yield Step(
        "Sort the parts by bay",
        "The steps of phase differ, so these parts are shaped to go in one place only. Each takes the place of "
        "its like in the steps below. Bay 1 is the rearmost, and a bay's shaft is the one that turns its crank. "
        "If a part is loose or will not go in, it is in the wrong bay: never open a hole out.",
        [f"Bay {n}: {listed(each)}" for n, each in enumerate(names, 1)],
    )


def _index_posts(build: PlanarBuild) -> Iterator[Step]:
    if posts := build.keying.index_posts:
        post = posts[1]
        frames = _frames(build)[1:3]
        pieces = [*frames, *(piece for piece in build.pieces if piece.joint == post.title)]
        yield Step(
            "Start the index posts, in each bay but the first",
            "Build each on its bay's frame now, up to the next frame, and close it when that goes on. Bay 2's post "
            "joins the two holes index2, and so on: they line up only if the frames are in order. For bay 2, "
            "from the back:",
            step_lines(replace(post, hosts=tuple(frame.name for frame in frames)), from_head(pieces)),
            post.closing(1),
        )


def repeated(steps: Sequence[Step], build: PlanarBuild, how: str = "each on its own frame") -> Iterator[Step]:
    """One bay's steps, after one that says how often."""
    if (bays := len(build.phases)) > 1:
        often = "twice" if bays == 2 else f"{bays} times"
        text = f"The next {len(steps)} steps build one bay. Do them {often}, {how}. The bays are alike"
        text += ", but for the parts that you sorted." if build.keying.is_coded else "."
        yield Step(f"Build {bays} bays", text)
    for step in steps:
        yield step._replace(title=f"In each bay. {step.title}") if bays > 1 else step


def phase_check(build: PlanarBuild) -> Step:
    bays, keying = range(1, len(build.phases)), build.keying
    faults = ["has two cranks or two webs"] * keying.needs_names
    faults += ["has its plates face down"] * keying.may_be_mirrored
    faults += ["belongs to another bay"] * keying.may_be_exchanged
    return Step(
        "Check the phases",
        "Hold the crank pin of bay 1, the rearmost, straight above the shaft. Seen from the front:",
        [f"Bay {n + 1}'s crank pin is {_lies(build, n, 0)} it." for n in bays],
        f"If one is not, the main shaft behind it {', or '.join(faults or ['lacks a key'])}.",
    )


def _lies(build: PlanarBuild, bay: int, other: int) -> str:
    lead = round(build.mechanism.chain.sense * (build.phases[bay] - build.phases[other]), 3) % 360
    return f"{lead:g}° counter-clockwise from" if lead else "in line with"


def phase_lines(build: PlanarBuild, bay: Bay) -> list[str]:
    """Which web and which frame lie between each two bays, and how the cranks then stand."""
    lines = []
    for n in range(1, len(build.mechanism.phases)):
        web, frame = (build.piece(name).part.name for name in (in_bay(bay.web, n - 1), in_bay(FRAME, n)))
        lies = _lies(build, n, n - 1)
        lines.append(f"Bay {n + 1} has {frame}, with {web} behind it: its crank pin is {lies} bay {n}'s.")
    return lines


def _inner_shafts(build: PlanarBuild, bay: Bay, first: Joint, picture: Picture) -> Iterator[Step]:
    if not (phases := phase_lines(build, bay)):
        return
    shaft = replace(first, hosts=(bay.web, bay.crank))
    plates = {bay.web: bay.web} | {in_bay(name, 1): name for name in (*shaft.riders, bay.crank)}
    pieces = [piece for piece in build.pieces if piece.bay == 1 and piece.joint == first.title]
    pieces += [_called(piece, plates[piece.name]) for piece in build.pieces if piece.name in plates]
    rolls = build.stack.plan.construction.rolls
    ordered = from_back(pieces) if rolls else from_head(pieces)
    way = "back" if ordered.index(build.piece(bay.web)) < len(ordered) / 2 else "front"
    caution = ", which is wrong if the plates are all face down" * build.keying.may_be_mirrored
    yield Step(
        f"Main shaft{'s' * (len(phases) > 1)} between the bays: make {len(phases)}",
        f"{shaft.setting(pieces)} With every plate front face up, and in order from the {way}:".strip(),
        step_lines(shaft, ordered),
        f"{shaft.closing(len(shaft.screws))} Now check the phase{caution}. Seen from the front: {' '.join(phases)}",
        picture.view({FRAME, bay.crank}, [first], picture.ends[0], fade=False),
    )


def _called(piece: Piece, name: str) -> Piece:
    return piece._replace(name=name)


def _frames(build: PlanarBuild) -> list[Piece]:
    """From the back. The first may be the user's wall, which is no piece of the kit."""
    later = (piece for piece in build.pieces if piece.is_plate and piece.link == FRAME and piece.z > 0)
    return [build.stack.pieces[0], *later]


def _stacking(build: PlanarBuild, bay: Bay, pin: Joint, posts: Sequence[Joint], picture: Picture) -> Step:
    stack, post = build.stack, posts[0]
    frames = _frames(build)
    whole = replace(post, hosts=tuple(frame.name for frame in frames))
    pieces = from_head([*frames, *(piece for piece in build.pieces if piece.joint == post.title)])
    is_from_front = next(piece for piece in pieces if piece.is_plate).name != FRAME
    lines = step_lines(whole, pieces[::-1] if is_from_front else pieces)
    apart = stack.levels.of[bay.end_frame] * stack.plan.tiers.pitch - stack.plan.tiers.thickness
    bolt = "pin" if stack.plan.construction.rolls else bolt_of(threaded(stack, post))
    return Step(
        f"Stack the bays, on {listed([each.title for each in posts])}",
        f"Work from the back, and end with {bay.end_frame}. Build each post up to the next frame. Lower that "
        f"frame onto the posts, with its {bay.web} onto {pin.title} of the bay below, and close that pin as in the "
        f"next step. Each frame stands {apart:.1f} mm clear of the one before, at every post. "
        + f"{in_bay(FRAME, 1)} is the frame of bay 2. " * (len(build.phases) > 1)
        + f"Use a spare rod to line each post up, and pass its {bolt} down from the front last. "
        * is_from_front
        + "On each post, from the back:",
        lines,
        post.closing(len(posts)),
        picture.view(stack.layout.plates, posts, picture.ends[0], fade=False),
    )
