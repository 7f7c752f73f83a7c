import csv
import json
import struct

import cadquery as cq
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cq_linkage as cl
from clearances import settled
from cq_linkage.builds.planar import planar_build
from cq_linkage.machine.lost_motion import seating_of
from cq_linkage.machine.wear import wear
from cq_linkage.parts.solids import solid
from cq_linkage.shop.springs import stock_springs
from samples import DATA, hoeken, slider_crank

# What `dwell --span 90 --stroke 40` finds.
YOKE = DATA / "format-2/preloaded.json"


@pytest.fixture(scope="module")
def kit():
    return cl.Kit(cl.load(YOKE))


def test_a_spring_takes_up_the_yoke_dwells_play(kit):
    bare = cl.Kit(kit.design, preload=False)
    assert "preload" not in bare.figures
    assert kit.figures["preload"]["lost_motion_without"] == pytest.approx(bare.figures["lost_motion"])
    assert kit.figures["lost_motion"] <= 0.05 < 0.4 < bare.figures["lost_motion"]


def test_the_spring_overloads_no_seat(kit):
    assert all(seat["stress"] < seat["limit"] for seat in kit.figures["duty"]["bearing"])


def test_a_spring_that_overloads_its_kit_is_named_as_the_cause(kit):
    def overloads(**options):
        bolted = cl.Kit(kit.design, cl.Shop.load("bolted"), load=0.1, **options)
        return [warning for warning in bolted.warnings if " bears " in warning]

    (warning,) = overloads()
    assert warning.startswith("Leave out the preload")
    assert not overloads(preload=False)


def test_a_machined_kit_is_sized_for_its_spring_and_its_shop_repeats_it():
    duty = cl.Duty(rpm=60, load=40)
    sized = cl.Kit(slider_crank(50, 200), cl.Shop.load("machined"), duty=duty, preload=True)
    build = sized._build
    assert not build.review.failures
    assert build.duty == duty
    assert planar_build(build.design, build.shop, duty).figures["preload"] == sized.figures["preload"]


def test_a_simulation_with_real_clearances_agrees(kit):
    build, figures = kit._build, kit.figures
    seating = seating_of(kit.design, build.stack.plan)
    (slide,) = build.stack.plan.slides
    load = next(hole.start for hole in build.stack.plan.holes["yoke"] if hole.role == "load")
    way = build.mechanism.chain.links["frame"][slide.guide].axis

    def shift(angle, pull):
        before, after = (poses["yoke"][0] + poses["yoke"][1] * load for poses in settled(kit, angle, pull))
        return ((after - before) / way).real

    angles = seating.balance.angles[::6]
    shifts = np.array([shift(angle, 1) for angle in angles])
    smooth = seating.slack(
        seating.pressed(build.load_case.forces(seating.balance.angles).without_friction()), 0.5
    )
    assert np.ptp(shifts) == pytest.approx(smooth.lost, abs=0.001)
    assert np.ptp(shifts) <= figures["lost_motion"]
    assert np.abs(shifts).max() == pytest.approx(figures["preload"]["shift"], abs=0.003)
    # The play is still there, for a load that overcomes the spring.
    assert abs(shift(angles[0], -1) - shifts[0]) > 0.3


def test_the_torque_is_the_slope_of_the_springs_energy(kit):
    spring = kit.figures["preload"]

    def energy(angle):
        fixed, moving = (kit.hole(end["plate"], end["name"], angle).toTuple()[0] for end in spring["anchors"])
        stretch = np.hypot(*np.subtract(fixed, moving)[:2]) + screw - spring["free_length"]
        return (spring["initial_tension"] + spring["rate"] * stretch / 2) * stretch / 1000

    screw, angles = kit._build.stack.plan.spring.fixed.size.screw, [20.0, 80.0, 150.0, 330.0]
    slopes = [(energy(angle + 0.01) - energy(angle - 0.01)) / np.radians(0.02) for angle in angles]
    assert kit.table(angles)["torque_without_friction_Nm"] == pytest.approx(slopes, rel=1e-5)


def test_the_spring_stays_on_its_anchors_and_hits_nothing(kit):
    for angle in (0, 75, 140, 250):
        solids = {name.split("/")[-1]: shape.moved(at) for shape, name, at, _ in kit.assembly(angle)}
        spring = solids.pop(f"spring-{kit.figures['preload']['spring']}")
        low = spring.BoundingBox().zmin
        near = [shape for shape in solids.values() if shape.BoundingBox().zmax > low]
        assert all(spring.intersect(shape).Volume() < 1e-3 for shape in near)
        assert sum(spring.distance(shape) < 0.01 for shape in near) == 2


def test_the_spring_passes_in_front_of_a_solid_in_its_way(kit):
    spring = kit._build.stack.plan.spring
    poses = kit._build.mechanism.chain.poses(np.array(0.0))
    at = complex(poses["yoke"].local(np.mean(spring.ends(poses))))
    tower = cq.Workplane(origin=(at.real, at.imag, 3)).circle(3).extrude(25)
    towered = kit.attached("yoke", tower, name="tower")
    for angle in (0, 100, 240):
        solids = {name.split("/")[-1]: shape.moved(at) for shape, name, at, _ in towered.assembly(angle)}
        assert solids[f"spring-{towered.figures['preload']['spring']}"].distance(solids["tower"]) > 0.5


def test_a_folder_has_the_spring_and_build_repeats_it(kit, answer, tmp_path):
    folder, name = kit.export(tmp_path / "kit", glb=True), f"spring-{kit.figures['preload']['spring']}"
    with open(folder / "bom.csv", encoding="utf-8-sig") as stream:
        assert [row["quantity"] for row in csv.DictReader(stream) if row["name"] == name] == ["1"]
    assert "Hook the spring on" in (folder / "report.html").read_text(encoding="utf-8")
    data = (folder / "assembly.glb").read_bytes()
    scene = json.loads(data[20 : 20 + struct.unpack_from("<I", data, 12)[0]])
    targets = (channel["target"] for channel in scene["animations"][0]["channels"])
    assert [scene["nodes"][each["node"]]["name"] for each in targets if each["path"] == "scale"] == [name]
    assert answer("build kit")["figures"]["preload"] == kit.figures["preload"]
    assert answer("build kit --no-preload")["format"] == 1


@pytest.mark.parametrize("shop", ["bolted", "printed"])
def test_a_point_is_held_in_other_constructions(shop):
    figures = cl.Kit(hoeken(2).measured(span=120), cl.Shop.load(shop), preload=True).figures
    spring = figures["preload"]
    assert figures["lost_motion"] < spring["lost_motion_without"] / 2
    assert spring["free_length"] < spring["lengths"][0] <= spring["lengths"][1] <= spring["greatest_length"]


def test_a_load_that_reverses_in_the_rest_needs_a_stronger_spring(kit):
    def pushed(force):
        loads = [cl.Load("yoke", force, between=(200, 240)), cl.Load("yoke", -force, between=(240, 290))]
        return cl.Kit(kit.design, cl.Shop(material="steel"), duty=cl.Duty(loads=loads))

    held, beaten = pushed(20), pushed(2000)
    assert held.figures["preload"]["forces"][1] > 20
    assert "F" not in [each["joint"] for each in held.figures["preload"]["reversing"]]
    assert beaten.figures["lost_motion"] > 0.3
    assert any("still reverses at" in line and " F" in line for line in beaten.warnings)


def test_stock_springs_come_out_at_the_catalogues_round_lengths():
    lengths = {spring.name: spring.free_length / 25.4 for spring in stock_springs()}
    assert [lengths[f"MS24586-{n}"] for n in (95, 196, 279)] == pytest.approx([1.5, 4.5, 5.0], abs=0.02)


@given(st.floats(0, 360))
def test_the_springs_solid_keeps_its_steel(kit, angle):
    piece = kit._build.pieces[-1]
    stretched = solid(kit._build.posed(piece, angle).part)
    assert stretched.isValid()
    assert stretched.Volume() == pytest.approx(solid(piece.part).Volume(), abs=1e-4)


def test_lost_motion_over_a_max_error_is_warned_of(answer):
    def warns(lines):
        return any("over the max_error" in line for line in lines)

    assert warns(cl.Kit(hoeken().measured(max_error=0.05)).warnings)
    assert not warns(cl.Kit(hoeken().measured(max_error=2)).warnings)
    assert not warns(cl.Kit(hoeken().measured(span=90)).warnings)
    assert warns(answer("classic hoeken --max-error 0.05")["warnings"])


def test_a_journals_pressure_and_speed_are_as_by_hand():
    # A steady 40 N at 90 rpm, on a disc 20 mm across in 3 mm sheet.
    duty = cl.Duty(rpm=90, loads=[cl.Load("A", 40, direction=270)])
    case = cl.Kit(slider_crank(), duty=duty)._build.load_case
    shaft = next(each for each in wear(case, *case.whole[:2]) if each.joint == "O")
    assert shaft.pv == pytest.approx(40 / (20 * 3) * np.pi * 0.020 * 1.5, rel=0.01)


def test_an_aluminium_disc_in_an_aluminium_frame_is_warned_of(kit):
    def warnings(**duty):
        return " ".join(cl.Kit(kit.design, cl.Shop(material="aluminium"), preload=False, **duty).warnings)

    working = warnings(rpm=90, load=40)
    assert "aluminium on aluminium" in working
    assert "of the work that the drive puts in" in working
    assert "pressure times speed" not in warnings(rpm=10, load=2)
