"""Kits of several bays on one crankshaft, judged by their pieces alone."""

import itertools
from functools import cache

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import cq_linkage as cl
from cq_linkage.machine.masses import link_masses
from cq_linkage.parts.cut import Cut
from cq_linkage.parts.roles import Role
from cq_linkage.stack.bays import in_bay, in_bays

TURN = np.arange(0.0, 360.0, 4.0)
SHOPS = {"sleeved": cl.Shop, "bolted": lambda: cl.Shop.load("bolted")}
PHASES = {"jansen": (0, 120, 240), "klann": (30, 120, 165), "feeder": (0, 180)}
KITS = pytest.mark.parametrize(("name", "shop"), list(itertools.product(PHASES, SHOPS)))


def feeder():
    return cl.SliderDwell(crank=40, coupler=100, offset=10, span=60, stroke=30)


@cache
def build_of(name, shop):
    design = feeder() if name == "feeder" else cl.classic(name)
    return cl.Kit(design.repeated(phases=PHASES[name], mirror=name != "feeder"), SHOPS[shop]())._build


def xy(points):
    return np.stack([points.real, points.imag], axis=-1)


def radius(piece):
    if isinstance(piece.part, Cut):
        return piece.part.profile.outline.as_circle[1]
    if piece.part.role is Role.SCREW:
        return piece.part.bore / 2
    return piece.part.across / (3**0.5 if piece.part.role in (Role.NUT, Role.PLAIN_NUT) else 2)


def hits(a, b, poses):
    """`b` is a plate if `a` is."""

    def seen(point):
        return poses[b.link].local(poses[a.link].world(point)) + 0 * TURN - b.at

    if a.is_plate:
        outlines = shapely.polygons(xy(seen(a.part.profile.outline.points(0.1)[:, None]).T))
        return shapely.intersects(b.part.profile.shadow, outlines).any()
    if b.is_plate:
        return b.part.profile.face.distance(shapely.multipoints(xy(seen(a.at)))) < radius(a) - 0.021
    return np.abs(seen(a.at)).min() < radius(a) + radius(b)


def holes(plate):
    return np.array([loop.as_circle[0] for loop in plate.part.profile.holes if loop.as_circle])


@KITS
def test_no_two_pieces_meet_anywhere_in_the_turn(name, shop):
    build = build_of(name, shop)
    poses, found = build.poses(TURN), []
    for a, b in itertools.combinations(sorted(build.pieces, key=lambda piece: piece.is_plate), 2):
        if a.link != b.link and a.z < b.top - 1e-6 and b.z < a.top - 1e-6 and hits(a, b, poses):
            found.append((a.name, b.name))
    assert not found
    assert len({piece.name for piece in build.pieces}) == len(build.pieces)


@KITS
def test_a_web_takes_the_next_shafts_screws_one_way_only(name, shop):
    build = build_of(name, shop)
    poses, centre = build.poses(np.array(17.0)), build.mechanism.chain.links["frame"]["O"]
    for bay in range(1, len(build.phases)):
        web, crank = build.piece(in_bay("web", bay - 1)), build.piece(in_bay("crank", bay))
        through = [p for p in build.pieces if p.link == crank.link and p.z < web.z and p.top > crank.top]
        screws = poses[crank.link].world(np.array([piece.at for piece in through])) - centre
        assert len(screws) == 3
        drilled = poses[web.link].world(holes(web)) - centre
        spins = np.exp(1j * np.radians(np.arange(360)))[:, None, None]
        for face, expected in ((drilled, [0]), (drilled.conjugate(), [])):
            misses = np.abs(spins * face - screws[:, None]).min(axis=2).max(axis=1)
            assert np.flatnonzero(misses < 0.05).tolist() == expected
            # Not even with the play of two holes, at a tenth of a turn or more from there.
            assert misses[36:-36].min() > 0.4 if expected else misses.min() > 0.4


@KITS
def test_each_crank_pin_passes_through_its_crank_and_its_web(name, shop):
    build = build_of(name, shop)
    for bay in range(len(build.phases)):
        crank, web = (build.piece(in_bay(plate, bay)) for plate in ("crank", "web"))
        (pin,) = (p for p in build.pieces if p.link == crank.link and p.z < crank.z and p.top > web.top)
        assert all(np.abs(holes(plate) - pin.at).min() < 1e-9 for plate in (crank, web))


@pytest.mark.parametrize("shop", SHOPS)
@pytest.mark.parametrize("name", ["jansen", "klann"])
def test_a_walkers_frames_stay_well_above_the_ground(name, shop):
    build = build_of(name, shop)
    foot = build.path(build.mechanism.output.name, TURN).imag
    for plate in ("frame", "end-frame"):
        rim = build.poses(np.array(0.0))["frame"].world(build.piece(plate).part.profile.outline.points())
        assert rim.imag.min() > foot.min() + 0.8 * np.ptp(foot)


@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 23).map(lambda n: 15.0 * n), min_size=2, max_size=5))
def test_there_is_one_web_for_each_step_of_phase(phases):
    build = build_of("feeder", "bolted")
    pieces = in_bays(build.stack, build.bay_pieces, phases)
    steps = {(b - a) % 360 for a, b in itertools.pairwise(phases)}
    assert len({piece.part for piece in pieces if piece.name.split("@")[0] == "web"}) == len(steps)
    assert sum(piece.part.name.startswith("crank") for piece in pieces) == len(phases)
    assert sum(piece.part.name == "handle" for piece in pieces) == 1


def test_the_last_web_takes_the_caps_screws():
    build = build_of("klann", "bolted")
    poses, web, cap = build.poses(np.array(17.0)), build.piece("web@3"), build.piece("end-cap")
    through = [p for p in build.pieces if p.link == cap.link and p.z < web.z and p.top > cap.top]
    screws = poses[cap.link].world(np.array([piece.at for piece in through]))
    assert len(screws) == 3
    for plate in (web, cap):
        assert np.abs(poses[plate.link].world(holes(plate)) - screws[:, None]).min(axis=1).max() < 1e-6


@cache
def loaded(shop, bays):
    design = cl.classic("hoeken").scaled(2).repeated(phases=[0] * bays)
    return cl.Kit(design, cl.Shop.load(shop), load=200)._build


def test_the_first_crank_pin_bears_the_torque_of_the_bays_beyond():
    two, four = (loaded("bolted", bays) for bays in (2, 4))
    chain, duty = two.mechanism.chain, two.figures["duty"]
    throw = abs(chain.links["crank"]["A"] - chain.links["crank"]["O"])
    one_bay = max(duty[key]["peak"] for key in ("torque", "torque_without_friction")) / 2 * 1000 / throw
    more = four.figures["duty"]["pin_loads"]["A"] - duty["pin_loads"]["A"]
    assert more == pytest.approx(2 * one_bay, rel=0.01)


@pytest.mark.parametrize(("part", "check"), [("pin A", "bending moment"), ("plate crank", "stress")])
def test_machined_sizing_counts_the_bays_beyond(part, check):
    two, four = (
        next(c.value for c in loaded("machined", bays).review.checks if (c.part, c.check) == (part, check))
        for bays in (2, 4)
    )
    assert 1.3 * two < four < 3 * two


def test_the_shaking_force_is_that_of_the_pieces_with_one_handle():
    rpm, angles, step = 60, np.arange(0.0, 360.0, 30.0), 0.05
    build = cl.Kit(feeder().repeated(phases=[0, 180]), cl.Shop.load("bolted"), rpm=rpm)._build
    masses = link_masses(build.pieces, build.shop.material)

    def moment(at):
        poses = build.poses(at)
        return sum(mass.kg * poses[link].world(mass.centre) / 1000 for link, mass in masses.items())

    expected = (moment(angles + step) - 2 * moment(angles) + moment(angles - step)) / (step / (6 * rpm)) ** 2
    table = build.table(angles)
    assert np.hypot(table["shaking_x_N"], table["shaking_y_N"]) == pytest.approx(abs(expected), abs=2e-3)


def test_the_phase_error_is_what_the_cut_holes_allow():
    build = build_of("jansen", "bolted")
    web = next(piece for piece in build.pieces if piece.name == "web")
    shaft = complex(build.mechanism.chain.links["crank"]["O"])
    near = [loop.as_circle for loop in web.part.profile.holes if abs(loop.as_circle[0] - shaft) < 10]
    # The web turns until the first of its holes meets an M3 screw, and so does the crank.
    in_keys = 2 * min((radius - 1.5) / abs(centre - shaft) for centre, radius in near)
    throw = max(abs(centre - shaft) for centre in holes(web))
    in_bearings = build.shop.clearance / throw
    allowed = np.degrees(2 * (in_keys + in_bearings))
    assert allowed <= build.figures["phase_error"] < 1.5 * allowed
    assert "phase_error" not in cl.Kit(cl.classic("jansen")).figures


def test_a_walker_with_no_stated_sheet_is_not_nested_on_a_ribbon():
    ((length, width),) = build_of("jansen", "bolted").figures["sheets"]
    assert length < 2 * width
