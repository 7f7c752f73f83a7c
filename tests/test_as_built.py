"""Cutting error and play, against exact simulation of linkages with their holes moved."""

from dataclasses import replace

import numpy as np
import pytest

import cq_linkage as cl
from cq_linkage.machine.accuracy import as_built as studied
from linksynth.kinematics.dyads import Pose
from remeasure import as_built
from samples import DESIGNS, lengths, yoke, yoke_kit

EACH = ["hoeken", "yoke", "slotted-lever", "lever", "slider", "jansen", "peaucellier", "slider-dwell"]


def moved_output(design, angles, move):
    """The output of linkages whose holes have each gone to `move(link, name)` from their place."""
    chain, output = design._mechanism.chain, design._mechanism.output
    links = {
        link: {name: at if isinstance(at, Pose) else at + move(link, name) for name, at in own.items()}
        for link, own in chain.links.items()
    }
    moved = replace(chain, links=links)
    vars(moved)["size"] = chain.size
    poses = moved.poses(angles)
    if output.kind == "path":
        return (moved.locate(poses, output.name) * np.exp(-1j * np.radians(design.figures["direction"]))).imag
    if output.kind == "slide":
        return chain.links["frame"][output.guide].local(poses[output.name].origin).real
    return np.degrees(np.unwrap(np.angle(poses[output.name].axis)))


def stretch(design, count=61):
    return design.figures["start"] + np.linspace(0, design.figures["span"], count)


@pytest.mark.parametrize("name", EACH)
@pytest.mark.parametrize("cut_error", [0.1, 0.3])
def test_the_band_matches_20000_exact_kits(name, cut_error):
    design, chance = DESIGNS[name](), np.random.default_rng(3)
    exact = moved_output(
        design,
        stretch(design, 41),
        lambda *_: chance.normal(scale=cut_error / 3, size=(20_000, 2)).view(complex),
    )
    reported = cl.Kit(design, cl.Shop(cut_error=cut_error)).figures["error_as_built"]
    assert reported == pytest.approx(np.quantile(np.ptp(exact, axis=1), 0.95), rel=0.05)
    assert reported > design.figures["error"]


def test_the_yokes_band_matches_the_cosine_rule_too():
    figures = yoke_kit().figures
    assert figures["error_as_built"] == pytest.approx(as_built(yoke().dimensions, 0.1), rel=0.05)
    assert cl.Kit(yoke(), cl.Shop(cut_error=0)).figures["error_as_built"] == pytest.approx(figures["error"])


def test_slots_and_studs_add_their_tilt():
    """A slot's tilt and the slide's tilt each add their angle times the pin's travel in the dwell."""
    kit, chance = yoke_kit(), np.random.default_rng(4)
    design, studs = kit.design, kit._build.stack.layout.slides[0].studs
    back = np.exp(-1j * np.radians(design.direction))
    whole, along = (
        (design.linkage.motion(a).position("F") @ [1, 1j] * back).real
        for a in (np.arange(361), stretch(design))
    )

    def stray(count):
        return chance.normal(scale=0.1 / 3 * count**0.5, size=(20_000, 1))

    # At rest each stud is at one end of its slot, so two studs and two slot ends set the slide's tilt.
    tilt = stray(2) / np.ptp(whole) + stray(4) / abs(studs[0].centre - studs[1].centre)
    holes = moved_output(design, stretch(design), lambda *_: stray(1) + 1j * stray(1))
    assert kit.figures["error_with_slots"] == pytest.approx(
        np.quantile(np.ptp(holes + tilt * along, axis=1), 0.95), rel=0.05
    )


@pytest.mark.parametrize("name", EACH)
def test_each_sensitivity_matches_moving_that_hole(name):
    design = DESIGNS[name]()
    kit, angles = cl.Kit(design), stretch(design)
    spread = {}
    for hole, effect in studied(design, kit._build.stack.plan).holes.items():
        slopes = [
            np.subtract(
                *(
                    moved_output(design, angles, lambda *at, d=d, hole=hole: d * (at == hole))
                    for d in (step, -step)
                )
            )
            / 2e-5
            for step in (1e-5, 1e-5j)
        ]
        found = slopes[0] + 1j * slopes[1]
        assert effect == pytest.approx(found, abs=1e-6)
        spread[hole] = np.var(found)
    first = kit.figures["critical_holes"][0]
    assert spread[first["link"], first["hole"]] == pytest.approx(max(spread.values()), rel=1e-4)


@pytest.mark.parametrize("name", ["hoeken", "lever", "jansen"])
def test_lost_motion_is_the_most_that_the_riders_can_shift(name):
    design = DESIGNS[name]()
    kit, angles = cl.Kit(design, cl.Shop(clearance=0.02)), stretch(design)
    shift = 0
    for joint in kit._build.stack.plan.joints:
        for hole in ((kit._build.stack.plan.plates[rider].link, joint.name) for rider in joint.riders):
            rim = 0.01 * np.exp(1j * np.radians(np.arange(360)))[:, None]
            shift += (
                np.ptp(
                    moved_output(design, angles, lambda *at, hole=hole, rim=rim: rim * (at == hole)), axis=0
                )
                / 2
            )
    assert kit.figures["lost_motion"] == pytest.approx(2 * shift.max(), rel=1e-3)
    assert kit.figures["play_under_load"] == pytest.approx(np.ptp(shift), rel=1e-2)


def test_a_yokes_lost_motion_has_its_slot_and_its_rock():
    kit, design = yoke_kit(), yoke()
    bare = cl.Kit(replace(design, output=None))
    first, second = (stud.centre for stud in kit._build.stack.layout.slides[0].studs)
    beside = abs(
        ((design.linkage.motion(stretch(design)).position("F") @ [1, 1j] - first) / (second - first)).imag
    )
    four_bar = studied(bare.design, bare._build.stack.plan).play()
    assert kit.figures["lost_motion"] == pytest.approx(
        (2 * four_bar + 0.1 + 2 * 0.1 * beside).max(), rel=1e-3
    )


def test_a_linkage_near_a_toggle_may_lock():
    """It locks if ground + crank - coupler - rocker, with its eight holes' errors, is over 0.1 mm."""
    (line,) = (w for w in cl.Kit(cl.FourBar(**lengths(100, 30, 70, 60.1))).warnings if "would lock" in w)
    assert "at B, with the crank at 180°" in line
    assert float(line.split("about ")[1].split()[0]) == pytest.approx(14.4, abs=2)  # 1.06 σ
    assert not any("would lock" in w for w in cl.Kit(cl.FourBar(**lengths(100, 30, 70, 61))).warnings)


def test_every_summary_has_the_three_figures_side_by_side(run):
    for line in (
        "classic jansen",
        "triple-crank --link 60 --ground 30",
        "four-bar --ground 100 --crank 24 --coupler 100 --rocker 110",
    ):
        (row,) = (row for row in run(f"{line} --verbose")[1].splitlines() if " on paper, " in row)
        assert "as built" in row
        assert "of play" in row


def test_a_linkage_that_cannot_be_built_still_has_its_cutting_error(answer):
    printed = answer("four-bar --ground 40 --crank 10 --coupler 25 --rocker 25.05")
    assert ["cannot be built" in printed["warnings"][-2], "would lock" in printed["warnings"][-1]] == [
        True,
        True,
    ]
    assert printed["figures"]["error_as_built"] > 1
    assert "lost_motion" not in printed["figures"]
