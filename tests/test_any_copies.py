"""Repeated designs are built like any other: with each drive, on a wall, with solids and springs."""

import itertools
import re
from dataclasses import replace
from functools import cache

import cadquery as cq
import numpy as np
import pytest
import shapely

import cq_linkage as cl
from cq_linkage.cutting.bill import bill
from cq_linkage.parts.roles import Role
from cq_linkage.present.report.picture import Picture
from cq_linkage.present.report.steps import steps
from inspection import overlaps, placed_solids
from samples import DESIGNS, slider_crank
from test_bays import TURN, hits, holes, radius, xy

SHOPS = ["sleeved", "bolted", "printed", "machined"]
TWO = [0, 180]


def shop(name, **changes):
    return replace(cl.Shop() if name == "sleeved" else cl.Shop.load(name), **changes)


def rocker():
    return cl.FourBar(ground=200, crank=60, coupler=180, rocker=160)


def crossing():
    """Its last lever is pivoted beyond the crank, so it and its image each sweep the other's pivot."""
    return cl.Linkage.from_pose(
        points={"O": (0, 0), "A": (40, 0), "C": (45, 150), "B": (-120, 120)},
        links={"frame": ["O", "C"], "crank": ["O", "A"], "rod": ["A", "B"], "lever": ["C", "B"]},
        drive="crank",
        output="lever",
    )


def meetings(build):
    """By brute force over the turn, for a kit of flat plates and round hardware."""
    poses = build.poses(TURN)
    pieces = sorted((p for p in build.pieces if p.part.role is not Role.SPRING), key=lambda p: p.is_plate)
    return [
        (a.name, b.name)
        for a, b in itertools.combinations(pieces, 2)
        if a.link != b.link and a.z < b.top - 1e-6 and b.z < a.top - 1e-6 and hits(a, b, poses)
    ]


def assert_clear(kit, name):
    assert not (meetings(kit._build) if name in ("sleeved", "bolted") else overlaps(kit.assembly(50)))


@pytest.mark.parametrize("name", SHOPS)
def test_with_no_drive_the_crankshaft_ends_in_a_cap(name):
    kit = cl.Kit(rocker().repeated(phases=[0, 100, 220]), shop(name, drive="none"))
    assert [p.name for p in kit._build.pieces if p.is_plate and p.z < 0] == ["rear-cap"]
    assert_clear(kit, name)


@pytest.mark.parametrize("drive", ["hub", "nema17"])
def test_bays_have_one_motor(drive):
    build = cl.Kit(rocker().repeated(phases=TWO), shop("bolted", drive=drive))._build
    assert sum(piece.name.startswith("motor-plate") for piece in build.pieces) == 1


def test_a_servo_is_not_offered_a_range_that_copies_cannot_have():
    with pytest.raises(cl.InfeasibleError, match=r"^Use the drive nema17: "):
        cl.Kit(rocker().repeated(phases=TWO), shop("bolted", drive="servo"))


def test_machined_bays_on_a_wall_have_a_housing_in_it():
    kit = cl.Kit(rocker().repeated(phases=TWO), shop("machined"), frame=False)
    pieces = kit._build.pieces
    assert [p.name for p in pieces if p.is_plate and p.link == "frame"] == ["frame@2", "end-frame"]
    assert sum(piece.part.role is Role.HOUSING for piece in pieces) == 3
    assert_clear(kit, "machined")


def test_a_slides_studs_keep_it_off_the_crank_pin():
    assert not meetings(cl.Kit(slider_crank().repeated(phases=TWO))._build)


@pytest.mark.parametrize("phases", [[0], [0, 100, 220]])
@pytest.mark.parametrize("name", SHOPS)
def test_an_image_that_crosses_its_copy_hangs_from_the_frame_in_front(name, phases):
    kit = cl.Kit(crossing().repeated(phases=phases, mirror=True), shop(name))
    build = kit._build
    frames = sorted((p for p in build.pieces if p.is_plate and p.link == "frame"), key=lambda p: p.z)
    assert len(frames) == len(phases) + 1
    for bay, frame in enumerate(frames[1:]):
        pin = [p for p in build.pieces if p.joint == "pin C_m" and p.bay == bay]
        assert any(p.z < frame.top and p.top > frame.z for p in pin)
        assert np.abs(holes(frame) - (-45 + 150j)).min() < 1e-6
    assert any("C_m" in " ".join([step.title, *step.parts]) for step in steps(build, Picture(build)))
    assert_clear(kit, name)


def test_a_mirror_with_one_phase_has_no_bay():
    build = cl.Kit(rocker().repeated(mirror=True))._build
    plates = {piece.name for piece in build.pieces if piece.is_plate}
    assert plates == {"frame", "handle", "crank", "coupler", "rocker", "coupler_m", "rocker_m"}


@pytest.mark.parametrize("name", ["bolted", "machined"])
@pytest.mark.parametrize("mirror", [False, True])
@pytest.mark.parametrize(("design", "pivot"), [("whitworth", "K"), ("triple-crank", "O2")])
def test_a_pivot_inside_the_crank_pins_circle_is_named_with_a_remedy_that_works(design, pivot, mirror, name):
    design = DESIGNS[design]()
    with pytest.raises(cl.InfeasibleError, match=f"circles the pivot {pivot},") as refusal:
        cl.Kit(design.repeated(phases=TWO, mirror=mirror), shop(name))
    left_out = re.match(r"Leave out (the phases.*?),", str(refusal.value))[1]
    cl.Kit(design.repeated(mirror=mirror and "mirror" not in left_out), shop(name))


@cache
def rockers():
    return cl.Kit(rocker().repeated(phases=TWO, mirror=True), shop("bolted"))


def test_a_hole_is_found_in_a_later_bay():
    kit = rockers()
    first, second = (
        kit.hole(plate, "B", at).toTuple()[0] for plate, at in (("rocker", 210), ("rocker@2", 30))
    )
    assert second[:2] == pytest.approx(first[:2])
    assert second[2] - first[2] == pytest.approx(kit._build.piece("frame@2").z)


def test_an_image_carries_the_image_of_a_solid():
    tab = cq.Workplane().box(10, 8, rockers().shop.thickness, centered=False).translate((80, 20, 0))
    kit = rockers().attached("rocker", tab, name="tab", mass=0.1)
    solids = placed_solids(kit.assembly(90))
    for bay in ("", "@2"):
        own, image = (solids[name + bay].Center() for name in ("tab", "tab_m"))
        assert (image.x, image.y) == pytest.approx((-own.x, own.y))
    part = kit._build.piece("tab_m").part
    assert (part.mass.kg, part.mass.centre) == (0.1, pytest.approx(85 - 24j))


def test_a_solid_that_reaches_into_the_next_bay_is_refused():
    kit = cl.Kit(rocker().repeated(phases=[0, 20]), shop("bolted"))
    depth = kit._build.piece("frame@2").z
    # Far outside the frames, so that only the same solid in the next bay is in its way.
    paddle = cq.Workplane().box(40, 200, depth + 5).translate((900, 0, 0))
    with pytest.raises(cl.InfeasibleError, match="it hits paddle@2"):
        kit.attached("rocker", paddle, name="paddle")


def test_edits_and_the_users_frame_hold_in_every_bay():
    outline = cq.Sketch().push([(60, 20)]).rect(520, 440)
    kit = cl.Kit(rocker().repeated(phases=TWO), shop("bolted"), frame=outline)
    build = kit.edited("rocker", add=cq.Sketch().push([(80, 10)]).circle(14))._build
    assert build.piece("frame@2").part.profile.shadow.area == pytest.approx(520 * 440)
    assert build.piece("rocker@2").part.profile.face.contains(shapely.Point(80, 22))
    assert not meetings(build)


@pytest.mark.parametrize("phases", [[0], TWO])
def test_every_copy_has_a_spring_that_touches_nothing(phases):
    build = cl.Kit(
        cl.classic("klann").repeated(phases=phases, mirror=True), shop("bolted"), preload=True
    )._build
    springs = [piece for piece in build.pieces if piece.part.role is Role.SPRING]
    assert [n for name, n, *_ in bill(build.counted, build.shop) if "spring" in name] == [2 * len(phases)]
    assert not meetings(build)
    poses = build.poses(TURN)
    for spring in springs:
        anchors = [f"anchor K{n}{'_m' * ('_m' in spring.name)}" for n in (1, 2)]
        screws = [next(p for p in build.pieces if (p.joint, p.bay) == (a, spring.bay)) for a in anchors]
        ends = np.array([poses[p.link].world(p.at) + 0 * TURN for p in screws])
        for piece in build.pieces:
            is_beside = piece.z < spring.top and spring.z < piece.top
            if is_beside and piece not in springs and piece.joint not in anchors:
                track = shapely.multilinestrings(xy((poses[piece.link].local(ends) - piece.at).T))
                body = (
                    piece.part.profile.shadow if piece.is_plate else shapely.Point(0, 0).buffer(radius(piece))
                )
                assert track.distance(body) > spring.part.across / 2, (spring.name, piece.name)
    assert not any("only one spring" in warning for warning in build.warnings)


def test_an_image_with_no_room_for_its_spring_is_warned_of():
    kit = cl.Kit(crossing().repeated(phases=TWO, mirror=True), shop("machined"), preload=True)
    assert [piece.bay for piece in kit._build.pieces if piece.part.role is Role.SPRING] == [0, 1]
    assert "Load lever_m one way yourself: there is room for only one spring, on lever." in kit.warnings


def test_a_count_given_as_a_phase_is_warned_of():
    def is_warned(phases):
        return any("not a count" in line for line in rocker().repeated(phases=phases, mirror=True).warnings)

    assert is_warned([4])
    assert not is_warned([0])
    assert not is_warned([4, 184])


@pytest.mark.parametrize("name", SHOPS)
def test_each_construction_names_a_shop(name):
    assert cl.Shop.load(name) == shop(name)
    assert cl.Shop.load(name).construction == name


def test_an_answer_that_cannot_be_repeated_points_to_the_others(run, monkeypatch):
    def clash(*_):
        raise cl.InfeasibleError("Make the linkage larger: two parts clash.")

    # Which answer comes first, and so whether it clashes, differs between processors.
    with monkeypatch.context() as patch:
        patch.setattr("cq_linkage.builds.builders.built", clash)
        status, _, errors = run("dwell --span 90 --stroke 12 --shop bolted --phases 0 180 -o kit")
    assert status
    assert "two parts clash. Or try another --pick" in errors
    status, _, errors = run("classic klann --scale 0.05 --phases 0 180 -o kit")
    assert status
    assert "--pick" not in errors
