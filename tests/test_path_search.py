"""What `path` promises. Each answer is measured again from its dimensions, by the benchmarks' separate code."""

import re

import cadquery as cq
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cq_linkage as cl
from cq_linkage.finding.targets import path_target
from linksynth.analysis.targets import PathTarget
from linksynth.synthesis.tasks.pairing import nearest, nearest_in_order
from remeasure_path import apart, broken_limits, closed_error, moved, points_error

ARCH = [(0, 0), (30, 25), (70, 30), (100, 10)]
ON_PAPER = cl.Shop(cut_error=0)


@np.errstate(invalid="ignore")
def random_four_bar(seed):
    """One that keeps the default limits, with a path about as large as its links."""
    chance = np.random.RandomState(seed)
    while True:
        ground, coupler, rocker, arm = chance.uniform(80, 250, 4).tolist()
        try:
            design = cl.FourBar(
                ground=ground, crank=60, coupler=coupler, rocker=rocker, arm=arm, bend=chance.uniform(0, 360)
            ).linkage
            if not design.dimensions["range"] and not broken_limits(design.dimensions, 35, 8, 300):
                return design
        except cl.LinkageError:
            continue


def path_of(design, angles):
    """Turned and moved, so that the answer is not in the four-bar's own place."""
    return moved(design.dimensions, angles)[1] * np.exp(0.7j) + 40 - 90j


def rows(points, *more):
    return np.column_stack([points.real, points.imag, *more])


def diameter(points):
    return abs(points[:, None] - points).max()


@pytest.mark.parametrize("seed", range(3))
def test_a_random_four_bars_curve_is_recovered_and_runs_as_drawn(seed):
    curve = path_of(random_four_bar(seed), np.arange(360))[:: -1 if seed == 1 else 1]
    design = cl.find_path(PathTarget(tuple(curve), "closed"), shop=ON_PAPER, max_link=320)
    assert len(design.dimensions["links"]) == 4
    assert closed_error(design.dimensions, curve) < 1e-3 * diameter(curve)
    assert not broken_limits(design.dimensions, max_link=320)
    path = moved(design.dimensions, np.arange(0, 360, 5))[1]
    along = abs(path[:, None] - curve).argmin(axis=1)
    assert np.median((np.diff(along) + 180) % 360 - 180) > 0


def test_timed_points_are_met_at_their_angles_with_a_clockwise_crank():
    angles = np.arange(0, 330, 40)
    points = path_of(random_four_bar(3), angles).conjugate()
    design = cl.find_path(rows(points, angles + 25), clockwise=True, max_link=320)
    assert design.dimensions["clockwise"]
    assert abs(moved(design.dimensions, angles + 25)[1] - points).max() < 0.05


def test_untimed_points_are_met_in_order():
    points = path_of(random_four_bar(4), [0, 20, 70, 100, 160, 170, 220, 260, 300, 330])
    design = cl.find_path(rows(points), clockwise=False, max_link=320, shop=ON_PAPER)
    assert "clockwise" not in design.dimensions
    assert points_error(design, points) < 1e-3 * diameter(points)


def test_a_rocking_crank_draws_an_open_curve_and_no_more():
    curve = np.linspace(0, 100, 80) + 12j * np.sin(np.linspace(0, 2 * np.pi, 80))
    design = cl.find_path(PathTarget(tuple(curve), "open"), rocks=True, links=4)
    assert design.dimensions["range"]
    assert apart(moved(design.dimensions)[1], curve) < 2
    assert not broken_limits(design.dimensions)


def test_the_list_has_cognates_on_other_pivots_and_keeps_to_the_space(answer):
    words = " ".join(f"{x},{y}" for x, y in ARCH)
    found = answer(f"path {words} --width 120 --pivots-in -100 -200 220 -10 --window -150 -250 270 150")
    listed = found["answers"]
    first = cl.find_path(ARCH, width=120, pivots_in=(-100, -200, 220, -10), window=(-150, -250, 270, 150))
    assert found["dimensions"] == first.dimensions
    for each in listed:
        pivots = np.array(list(each["dimensions"]["links"]["frame"].values()))
        assert (pivots >= (-100, -200)).all() and (pivots <= (220, -10)).all()
        assert (np.subtract(each["envelope"], (-150, -250, 270, 150)) * (1, 1, -1, -1) >= 0).all()
    pairs = [
        (each["dimensions"], listed[int(match[1]) - 1]["dimensions"])
        for each in listed
        if (match := re.search(r"cognate of (\d)", each["topology"]))
    ]
    assert pairs
    for one, other in pairs:
        assert one["links"]["frame"] != other["links"]["frame"]
        assert apart(moved(one)[1], moved(other)[1]) < 1e-3


def test_a_design_is_tuned_with_its_fixed_holes_where_they_were():
    like = random_four_bar(5)
    changed = like.dimensions
    changed["links"]["crank"]["A"][0] -= 5
    changed["links"]["coupler"]["F"][1] += 8
    points = moved(changed, np.arange(0, 360, 60))[1]
    design = cl.find_path(rows(points), like=like, fix=["O", "C"])
    assert design.dimensions["links"]["frame"] == like.dimensions["links"]["frame"]
    assert points_error(design, points) < 0.05


def test_a_design_is_carried_onto_a_curve_elsewhere():
    like = random_four_bar(5)
    curve = 1.2 * path_of(like, np.arange(360))
    design = cl.find_path(PathTarget(tuple(curve), "closed"), like=like)
    assert closed_error(design.dimensions, curve) < 1e-3 * diameter(curve)


def test_the_smallest_design_is_smaller_and_within_max_error():
    usual, small = (cl.find_path(ARCH, max_error=1, minimise=aim) for aim in ("error", "size"))
    assert small.figures["longest_link"] < 0.9 * usual.figures["longest_link"]
    assert cl.Kit(small).figures["error_as_built"] <= 1


def test_the_max_error_that_a_refusal_names_is_met():
    zigzag = [(20 * n, 25 * (n % 2)) for n in range(7)]
    with pytest.raises(cl.InfeasibleError, match="More links would help") as refused:
        cl.find_path(zigzag, links=4, max_error=0.5)
    enough = float(re.match(r"Raise max_error to ([\d.]+):", str(refused.value))[1])
    assert cl.find_path(zigzag, links=4, max_error=enough).figures["error"] <= enough


def test_the_remedy_for_links_too_short_works():
    with pytest.raises(cl.InfeasibleError, match=r"^Leave out max_link:"):
        cl.find_path(ARCH, links=4, max_link=17)
    assert cl.find_path(ARCH, links=4).figures["error"] < 0.1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"links": 5}, "4, 6 or 8"),
        ({"fix": ["O"]}, "Give like as well"),
        ({"window": (0, 0, 50, 50)}, "Widen the window"),
        ({"window": (-50, -50, 150, 80), "pivots_in": (300, 0, 400, 50)}, "Move pivots_in"),
        ({"rocks": "yes"}, "rocks"),
    ],
)
def test_what_cannot_be_is_refused_before_any_search(options, words):
    with pytest.raises(cl.LinkageError, match=words):
        cl.find_path(ARCH, **options)


def test_a_wire_may_cross_itself_at_a_vertex():
    corners = [(30, 20), (30, -20), (0, 0), (-30, 20), (-30, -20), (0, 0)]
    target = path_target(cq.Wire.makePolygon([(x, y, 0) for x, y in corners], close=True))
    assert target.kind == "closed"
    assert np.ptp(np.real(target.points)) == pytest.approx(60)


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.floats(0.2, 1), st.floats(0, 6.28), st.floats(-0.02, 0.1))
def test_a_foot_is_at_the_distance_of_a_point_beside_an_ellipse(height, at, outside):
    turn = np.linspace(0, 2 * np.pi, 400, endpoint=False)
    heading = -np.sin(at) + 1j * height * np.cos(at)
    point = np.array([[np.cos(at) + 1j * height * np.sin(at) - 1j * outside * heading / abs(heading)]])
    feet = nearest((np.cos(turn) + 1j * height * np.sin(turn))[None], point, np.array([[heading]]), True)
    assert ((point - feet.places) * feet.across.conjugate()).real.item() == pytest.approx(-outside, abs=1e-4)


def test_points_keep_their_order_on_a_path_that_comes_back():
    there_and_back = np.r_[np.linspace(0, 1, 50), np.linspace(1, 0, 50) + 0.01j]
    feet = nearest_in_order(there_and_back[None], np.array([[0.5 + 0.01j, 0.9, 0.3]]))
    assert feet.places[0] == pytest.approx([0.5, 0.9, 0.3 + 0.01j], abs=1e-6)
    assert (np.diff(feet.at) > 0).all()


def test_a_small_sheet_gets_shorter_links_rather_than_a_worse_curve():
    loop = [(0, 0), (20, 12), (50, 15), (80, 12), (100, 0), (50, -6), (0, 0)]
    shop = cl.Shop(sheet=(160, 160))
    design = cl.find_path(loop, links=4, shop=shop)
    assert design.figures["error"] < 0.01
    assert design.binding[0] == "sheet" and "max_link" not in design.binding
    assert cl.Kit(design, shop).figures["sheets"]
