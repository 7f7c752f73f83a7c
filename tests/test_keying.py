"""Every way in which a crankshaft's parts go together, found from their shapes alone.

The parts are tipped into a box. Each is tried in each place, either way up and at every turn, and a crankshaft
counts if it uses them all. Nothing here knows of codes.
"""

import cmath
import itertools
import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely
from shapely import affinity

import cq_linkage as cl
from cq_linkage.constructions.machined.crankshaft import MainShaft
from cq_linkage.constructions.machined.shaft import MachinedShaft
from cq_linkage.machine.sizing.review import Review
from cq_linkage.parts.cut import Cut
from cq_linkage.parts.marks import lettering, marks
from cq_linkage.parts.roles import Role
from cq_linkage.stack.keying import Keying

SHOPS = ["sleeved", "bolted", "printed", "machined"]
UNEQUAL = (0, 180, 90, 270)
# In mm². Less is the error of an arc's chords.
TOUCH = 0.01


def shop_of(construction, **changes):
    return replace(cl.Shop() if construction == "sleeved" else cl.Shop.load(construction), **changes)


def fresh(construction, phases, crank=60, **changes):
    design = cl.FourBar(ground=200, crank=crank, coupler=180, rocker=160).repeated(phases=phases)
    return cl.Kit(design, shop_of(construction, **changes))._build


build_of = cache(fresh)


def polygon(loop, centre=0j):
    points = loop.points(2e-4) - centre
    return shapely.Polygon(np.c_[points.real, points.imag])


def laid(shape, turn, is_over=False):
    return affinity.rotate(affinity.scale(shape, 1, -1 if is_over else 1, origin=(0, 0)), turn, (0, 0))


def goes_in(peg, hole):
    return peg.difference(hole).area < TOUCH


def hole_at(part, at):
    found = (polygon(loop, at) for loop in part.profile.holes)
    return next((hole for hole in found if hole.contains(shapely.Point(0, 0))), shapely.Polygon())


def circles(part, centre):
    return [(loop.as_circle[0] - centre, loop.as_circle[1]) for loop in part.profile.holes]


def plates(build, *names):
    return [piece for piece in build.pieces if piece.is_plate and piece.name.split("@")[0] in names]


def axes(build):
    """The shaft and the crank pin, on a crank."""
    chain = build.mechanism.chain
    return chain.links["crank"][chain.pivot], chain.links["crank"]["A"]


def bearing(vector):
    return math.degrees(cmath.phase(vector))


def whole(degrees):
    return round(degrees) % 360


# Shaped pins: each finds which web a crank's pin enters, and at what step that web's shaft takes which crank.


def printed_ways(build):
    axis, pin = axes(build)

    def tip(piece, at):
        boss = next(boss for boss in piece.part.bosses if abs(boss.at - at) < 1e-6)
        return polygon(boss.storeys[-1].outline)

    def turns(key, plate):
        hole = hole_at(plate.part, axis)
        return [turn for turn in range(0, 360, 5) if goes_in(key, laid(hole, turn))]

    # A plate that is turned over has its boss in the frame behind it, so only the cap can be.
    cranks, webs = plates(build, "crank"), plates(build, "web")
    drive, cap = tip(build.piece("handle"), axis), build.piece("end-cap")
    pinned = {(c.name, w.name) for c in cranks for w in webs if goes_in(tip(c, pin), hole_at(w.part, pin))}
    steps = {(w.name, c.name): turns(tip(w, axis), c) for w in webs for c in (*cranks, cap)}
    found = set()
    for row in itertools.permutations(cranks):
        for ahead in itertools.permutations(webs) if turns(drive, row[0]) else ():
            if all((c.name, w.name) in pinned for c, w in zip(row, ahead, strict=True)):
                each = [steps[w.name, c.name] for w, c in zip(ahead, (*row[1:], cap), strict=True)]
                found |= {way[:-1] for way in itertools.product(*each)}
    return found


def machined_ways(build):
    axis, pin = axes(build)

    def section(piece, z):
        layer = next(layer for layer in piece.part.layers if layer.bottom <= z < layer.top)
        return polygon(layer.profile.outline)

    def seats(piece):
        """Its sections where it now passes through plates that turn."""
        held = (p for p in turning if piece.z < p.z < piece.top)
        return [section(piece, plate.z + plate.part.height / 2 - piece.z) for plate in held]

    def keyway(shape):
        """The way in which it is not round, and its diameter."""
        rim = np.array(shape.exterior.coords) @ [1, 1j]
        radius = np.median(np.abs(rim))
        return bearing(rim[np.abs(np.abs(rim) - radius) > 0.1].mean()), 2 * radius

    @cache
    def pin_angles(name, seat):
        """Where a plate's crank pin can stand on this seat, with a key in both keyways."""
        (way, bore), (own, across) = keyway(hole_at(build.piece(name).part, axis)), keyway(seat)
        aside = bearing(pin - axis) - way
        return {whole(own + aside), whole(own - aside)} if across < bore + 0.01 else set()

    turning = sorted(plates(build, "crank", "web", "handle", "end-cap"), key=lambda piece: piece.z)
    pins = [seats(p) for p in build.pieces if p.part.role is Role.PIN and p.joint == "pin A"]
    shafts = [seats(p) for p in build.pieces if p.part.role is Role.SHAFT]
    arms = {p.name: hole_at(p.part, pin) for p in plates(build, "crank", "web")}
    bays = {
        (crank, web, n)
        for crank, web in itertools.permutations(arms, 2)
        for n, (rear, front) in enumerate(pins)
        if goes_in(rear, arms[crank]) and goes_in(front, arms[web])
    }

    @cache
    def onward(web, free, spare_pins, spare_shafts):
        if not spare_pins:
            (last,) = (shafts[n] for n in spare_shafts)
            return {()} if last[1:] and pin_angles(web, last[0]) and pin_angles("end-cap", last[1]) else set()
        found = set()
        for n, (crank, ahead, used) in itertools.product(spare_shafts, bays):
            if used not in spare_pins or not {crank, ahead} <= free:
                continue
            *rear, front = shafts[n]
            if web:
                behind = pin_angles(web, rear[0]) if rear else ()
                steps = {(whole(b - a),) for a in behind for b in pin_angles(crank, front)}
            else:
                is_driven = pin_angles("handle", rear[0]) if rear and has_handle else not rear
                steps = {()} if is_driven and pin_angles(crank, front) else set()
            if steps:
                rest = onward(ahead, free - {crank, ahead}, spare_pins - {used}, spare_shafts - {n})
                found |= {step + tail for step in steps for tail in rest}
        return found

    has_handle = bool(plates(build, "handle"))
    return onward(None, frozenset(arms), frozenset(range(len(pins))), frozenset(range(len(shafts))))


# Cut plates: a shaft is a set of screws, which must all pass a journal and two plates.


def cut_ways(build, reads_names=True):
    """A builder who `reads_names` takes no crank for a web. No straight screw can tell the two apart."""
    axis, pin = axes(build)
    throw, bays = abs(pin - axis), len(build.phases)
    journals = [piece for piece in build.pieces if piece.beside and piece.joint.startswith("shaft")]
    bolts = [p for p in build.pieces if p.part.role in (Role.SCREW, Role.ROD)]

    def screws(disc):
        own = (p for p in bolts if (p.joint, p.link) == (disc.joint, disc.link))
        return tuple((p.at - axis, (p.part.bore or p.part.across) / 2) for p in own)

    @cache
    def ways_on(part, centre, bundle):
        """Each way to thread a part on: whether it is face down, and where it has a hole for a crank pin."""
        found, holes = set(), circles(part, centre)
        for is_over, turn in itertools.product((False, True), range(0, 360, 5)):
            way = cmath.rect(1, math.radians(turn))
            moved = [(way * (at.conjugate() if is_over else at), radius) for at, radius in holes]
            if all(any(abs(at - screw) + r <= radius + 0.1 for at, radius in moved) for screw, r in bundle):
                at_throw = [whole(bearing(at)) for at, _ in moved if abs(abs(at) - throw) < 0.5]
                found |= {(is_over, angle) for angle in at_throw or [None]}
        return found

    def pins_of(piece, bundle):
        return {angle for _, angle in ways_on(piece.part, axis, bundle)}

    frames, (end,) = plates(build, "frame"), plates(build, "end-frame")
    pivot = build.mechanism.chain.links["frame"]["O"]
    posts = {p.joint: p for p in bolts if p.link == "frame" and p.joint.startswith("post")}
    short = [p.at for p in posts.values() if p.part.height < 1.9 * (end.z / bays)]

    def takes_posts(row):
        """Each short post joins two neighbours."""
        has = [[any(abs(at) < 0.5 for at, _ in circles(f.part, spot)) for f in row] for spot in short]
        return all(any(a and b for a, b in itertools.pairwise(each)) for each in has)

    def bore(frame):
        return next(radius for at, radius in circles(frame.part, pivot) if abs(at) < 1e-6)

    def distinct(pieces):
        return {tuple(p.part for p in row): row for row in itertools.permutations(pieces)}.values()

    @cache
    def threaded(bundles):
        """The steps, from every way to put the turning plates on these screws, two to a shaft."""

        def fill(n, box):
            if n > bays:
                return {()}
            found, kinds = set(), {piece.part: piece for piece in box}.values()
            image = tuple((at.conjugate(), radius) for at, radius in bundles[n])
            for rear, bundle in itertools.product(kinds, (bundles[n], image)):
                left = [piece for piece in box if piece is not rear]
                for front in {piece.part: piece for piece in left}.values():
                    if reads_names and (rear in in_front or front not in in_front):
                        continue
                    behind, ahead = pins_of(rear, bundle), pins_of(front, bundle)
                    behind, ahead = behind - {None} if n else behind, ahead - {None} if n < bays else ahead
                    if behind and ahead:
                        inner = 0 < n < bays
                        steps = {(whole(b - a),) for a in behind for b in ahead} if inner else {()}
                        key = n + 1, tuple(sorted(p.part.name for p in left if p is not front))
                        if key not in known:
                            known[key] = fill(n + 1, [p for p in left if p is not front])
                        found |= {step + tail for step in steps for tail in known[key]}
            return found

        known, in_front = {}, plates(build, "crank", "end-cap")
        drive = next(p for p in build.pieces if p.is_plate and p.z < 0 and ways_on(p.part, axis, bundles[0]))
        return fill(0, [drive, *plates(build, "crank", "web", "end-cap")])

    found = set()
    for row in (row for row in distinct(frames) if takes_posts([*row, end])):
        for discs in distinct(journals):
            if any(
                d.part.profile.outline.as_circle[1] > bore(f) for d, f in zip(discs, (*row, end), strict=True)
            ):
                continue
            for bundles in set(itertools.permutations(map(screws, journals))):
                if all(ways_on(d.part, 0j, bundle) for d, bundle in zip(discs, bundles, strict=True)):
                    found |= threaded(bundles)
    return found


def ways(build, construction):
    return {"printed": printed_ways, "machined": machined_ways}.get(construction, cut_ways)(build)


def promised(phases, construction):
    steps = [(b - a) % 360 for a, b in itertools.pairwise(phases)]
    is_flat = construction in ("sleeved", "bolted")
    return set(itertools.product(*({step, -step % 360} if is_flat else {step} for step in steps)))


@pytest.mark.parametrize("construction", SHOPS)
@pytest.mark.parametrize("phases", [(0, 120, 240), UNEQUAL, (0, 45, 135, 135)])
def test_every_crankshaft_that_goes_together_has_the_asked_phases(construction, phases):
    build = build_of(construction, phases)
    assert ways(build, construction) == promised(phases, construction)
    assert not [warning for warning in build.warnings if "other bays" in warning]


@pytest.mark.parametrize("construction", SHOPS)
def test_the_search_finds_exchanged_shafts_in_a_kit_without_codes(construction, monkeypatch):
    monkeypatch.setattr(Keying, "is_coded", False)
    assert (180, 90) in ways(fresh(construction, (0, 90, 270)), construction)


@pytest.mark.parametrize("construction", ["sleeved", "bolted"])
def test_the_search_finds_exchanged_frames_in_a_kit_without_index_posts(construction):
    build = build_of(construction, UNEQUAL)
    bare = replace(build, pieces=tuple(piece for piece in build.pieces if "index" not in piece.joint))
    assert (270, 180, 180) in ways(bare, construction)


def test_cut_plates_do_take_two_cranks_on_one_shaft_as_the_manual_says():
    assert cut_ways(build_of("bolted", (0, 180, 0)), reads_names=False) == {
        (180, 180),
        (0, 180),
        (180, 0),
        (0, 0),
    }


@pytest.mark.parametrize(
    ("construction", "crank", "drive"),
    [("sleeved", 30, "handle"), ("sleeved", 20, "nema17"), ("machined", 60, "handle")],
)
def test_the_drives_parts_cannot_stand_in_for_a_web_or_its_shaft(construction, crank, drive):
    """The first two cranks are as long as a handle, and as the posts of a motor's plate are far out."""
    build = fresh(construction, (0, 120, 240), crank, drive=drive)
    assert ways(build, construction) == promised((0, 120, 240), construction)


def test_each_of_24_printed_bays_has_shapes_of_its_own():
    build = fresh("printed", (0, *range(20, 250, 10)))
    (axis, pin), cranks, webs = axes(build), plates(build, "crank")[1:], plates(build, "web")
    tips = [polygon(crank.part.bosses[0].storeys[-1].outline) for crank in cranks]
    keys = [polygon(web.part.bosses[0].storeys[-1].outline) for web in webs[:-1]]
    keys = [laid(key, -step) for key, step in zip(keys, np.diff(build.phases), strict=True)]
    for pegs, held, at in ((tips, webs[1:], pin), (keys, cranks, axis)):
        holes = [hole_at(plate.part, at) for plate in held]
        in_the_way = np.array([[peg.difference(hole).area for hole in holes] for peg in pegs])
        assert np.array_equal(in_the_way < 0.2, np.eye(23))


def test_a_machined_keyway_points_at_a_crank_pin_that_is_off_the_cranks_axis():
    build = build_of("machined", UNEQUAL)
    layout = build.stack.layout
    joints = tuple(replace(j, centre=j.centre * 1j) if j.name == "A" else j for j in layout.joints)
    turned = replace(build.stack, plan=replace(build.stack.plan, joints=joints))
    vars(turned)["layout"] = replace(layout, joints=joints)
    keyed = Keying(turned, build.bay_pieces, UNEQUAL).layout(1)
    keyways = [hole.key_axis for plate in ("crank", "web") for hole in keyed.holes[plate] if hole.keyway]
    assert keyways == pytest.approx([1j, 1j])


@pytest.mark.parametrize("construction", SHOPS)
def test_equal_steps_need_one_kind_of_each_part(construction):
    few, many = (build_of(construction, phases) for phases in ((0, 120, 240), (0, 120, 240, 0, 120)))
    assert len({piece.part for piece in few.counted}) == len({piece.part for piece in many.counted})
    assert not any("index" in piece.joint for piece in many.pieces)


def test_a_webs_number_is_engraved_large_enough_to_read():
    webs = {piece.part for piece in plates(build_of("bolted", UNEQUAL), "web")}
    assert {web.name for web in webs} == {"web-1", "web-2"}
    for web in webs:
        name = lettering(web.name)
        # The two strokes of the arrow come first.
        cut = marks(web)[2 : 2 + len(name)]
        scales = [np.abs(np.diff(a)).sum() / np.abs(np.diff(b)).sum() for a, b in zip(cut, name, strict=True)]
        assert np.ptp(scales) < 1e-6
        assert scales[0] > 2


def test_what_shape_cannot_prevent_is_warned_of():
    def warned(words, *kit, **changes):
        return any(words in warning for warning in fresh(*kit, **changes).warnings)

    assert warned("marks on", "bolted", (0, 180), marks=False)
    assert not warned("marks on", "bolted", (0, 90), marks=True)
    assert not warned("marks on", "printed", (0, 90), marks=False)
    assert warned("3 different steps at most", "bolted", (0, 10, 30, 60, 100))


@pytest.mark.parametrize("construction", SHOPS)
def test_a_tool_reaches_the_ends_of_each_crank_pin(construction):
    """A spanner comes in from the side, along the crank. A printed pin's screw is driven before the next frame."""
    build = build_of(construction, UNEQUAL)
    (axis, pin), poses = axes(build), build.poses(np.arange(0.0, 360.0, 15.0))

    def is_free(end, shape, heights, among):
        clear = np.ones(24, bool)
        for piece in (p for p in among if p.heights[0] < heights[1] and p.heights[1] > heights[0]):
            if (piece.joint, piece.bay) == (end.joint, end.bay):
                continue
            if isinstance(piece.part, Cut):
                slabs = [s for s in piece.part.slabs if piece.z + s.z + s.height > heights[0]]
                body = shapely.union_all([slab.profile.shadow for slab in slabs])
            else:
                body = shapely.Point(0, 0).buffer(piece.part.across * 0.58)
            rim = np.array(shape.exterior.coords) @ [1, 1j]
            seen = poses[piece.link].local(poses[end.link].world(rim[:, None])) - piece.at
            clear &= ~shapely.intersects(body, shapely.polygons(np.stack([seen.real.T, seen.imag.T], -1)))
        return clear

    def spanner(flats):
        tip = pin + 1000 * (pin - axis) / abs(pin - axis)
        return shapely.LineString([(pin.real, pin.imag), (tip.real, tip.imag)]).buffer(flats)

    for bay in range(len(UNEQUAL)):
        own = [piece for piece in build.pieces if (piece.joint, piece.bay) == ("pin A", bay)]
        bolt = next(piece for piece in own if piece.part.role in (Role.SCREW, Role.ROD, Role.PIN))
        if construction == "printed":
            key, placed = (
                shapely.Point(pin.real, pin.imag).buffer(3),
                [p for p in build.pieces if p.z < bolt.top],
            )
            assert is_free(bolt, key, (bolt.top, math.inf), placed).any()
            continue
        nut = max((piece for piece in own if piece.part.role is Role.NUT), key=lambda piece: piece.z)
        jaws = spanner(nut.part.across)
        clear = is_free(nut, jaws, (nut.z + 0.01, nut.top), build.pieces)
        # A bolted screw is already locked to its crank. Any other must be held by flats, since a frame covers it.
        if construction != "bolted":
            assert bolt.part.turned.flats if bolt.part.turned else "Hexagon" in bolt.part.description
            clear &= is_free(bolt, jaws, (bolt.z, bolt.z + 1.5), build.pieces)
        assert clear.any()


@pytest.mark.parametrize("drive", ["shaft", "handle"])
def test_machined_checks_use_the_seats_and_threads_that_are_drawn(drive, monkeypatch):
    """The same loads on the same kit, with its codes and without."""
    design = cl.FourBar(ground=200, crank=60, coupler=180, rocker=160).repeated(phases=UNEQUAL)
    shop = shop_of("machined", drive=drive, shaft=12)
    build = cl.Kit(design, shop, duty=cl.Duty(rpm=30, loads=[cl.Load("rocker", 2)]))._build

    def checks():
        return {(check.part, check.check): check for check in Review(build.load_case).checks}

    def turned(joint):
        parts = (p.part for p in build.pieces if p.joint == joint and p.part.role in (Role.PIN, Role.SHAFT))
        return [part.turned.steps for part in parts if part.turned]

    coded = checks()
    monkeypatch.setattr(Keying, "weakest", lambda self, joint: joint)
    monkeypatch.setattr(MainShaft, "seats", MachinedShaft.seats)
    plain = checks()

    def worse(*key):
        return coded[key].usage / plain[key].usage

    threads = [steps[-1].diameter for steps in turned("pin A")]
    assert worse("pin A", "bending moment") == pytest.approx((max(threads) / min(threads)) ** 2)
    assert min(threads) < max(threads)
    seats = [step.diameter for steps in turned("shaft O") for step in steps if step.fit == "h6"]
    assert worse("shaft O", "stress") == pytest.approx((12 / min(seats)) ** 3)
    # DIN 6885: the key of a 12 mm shaft stands 1.5 mm proud of it.
    bearing = max(seats) * (1.5 - (max(seats) - 12) / 2)
    assert worse("the key of shaft O", "pressure") == pytest.approx(12 * 1.5 / bearing)
    assert worse("pin B", "bending moment") == 1
