"""Choosing and checking a machined kit's parts."""

import json
import math
import re
import tomllib
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import cq_linkage as cl
from cq_linkage.builds.builders import built
from cq_linkage.builds.planar import planar_build
from cq_linkage.cli.deliver import _outgrown
from linksynth.designs.design import with_max_error
from samples import DATA, slider_crank, yoke

MACHINED = cl.Shop.load("machined")
STEEL, ALUMINIUM = 210_000, 68_000


@cache
def press(load, **fixed):
    return cl.Kit(slider_crank(50, 200), replace(MACHINED, **fixed), rpm=60, load=load)


def sizing(kit):
    return kit.figures["duty"]["sizing"]


def check(kit, part, name):
    (found,) = (
        c for c in sizing(kit)["checks"] if re.search(part, c["part"]) and c["check"].startswith(name)
    )
    return found


def worst(kit):
    return max(each["usage"] for each in sizing(kit)["checks"])


def test_heavier_duties_get_larger_parts_that_pass():
    kits = [press(load) for load in (20, 150, 300)]
    assert all(worst(kit) <= 1 and not kit.warnings for kit in kits)
    masses = [kit.figures["mass"] for kit in kits]
    assert masses[0] < masses[1] < masses[2]
    assert kits[0].shop.shaft < kits[2].shop.shaft
    pins = [sizing(kit)["sizes"]["pins"].values() for kit in kits]
    assert max(pins[0]) == "M5" < max(pins[2])
    assert [kit.shop.pin for kit in kits] == list(map(min, pins))


def overloaded_pusher():
    """It comes nearest to passing with the usual shaft and rail, which no step has named."""
    return cl.Kit(cl.load(DATA / "overloaded-pusher.json"), MACHINED, rpm=120, load=80)


@pytest.mark.parametrize("make", [lambda: press(300), overloaded_pusher], ids=["press", "pusher"])
def test_the_saved_shop_repeats_the_kit(tmp_path, make):
    from cq_linkage.shop.shop import values_of
    from cq_linkage.shop.shop_file import shop_text

    kit = make()
    duty = kit.figures["duty"]
    (tmp_path / "shop.toml").write_text(shop_text(values_of(kit.shop)))
    again = cl.Kit(kit.design, cl.Shop.load(tmp_path), rpm=duty["rpm"], load=duty["load"])
    assert again.shop == kit.shop
    assert json.dumps(again.figures, allow_nan=False) == json.dumps(kit.figures)


@pytest.mark.parametrize("fixed", [{"pin": "M5"}, {"shaft": 8}])
def test_a_fixed_size_stays_and_its_remedy_works(fixed):
    kit = press(300, **fixed)
    assert all(getattr(kit.shop, name) == value for name, value in fixed.items())
    (warning,) = kit.warnings
    settings = re.findall(r'\w+ = (?:\{.*?\}|"\w+"|[\d.]+)', warning.split(":")[0])
    cured = cl.Kit(kit.design, replace(kit.shop, **tomllib.loads("\n".join(settings))), rpm=60, load=300)
    assert worst(kit) > 1 >= worst(cured)


def test_giving_the_presets_own_size_fixes_it():
    assert press(20).shop.thickness < MACHINED.thickness == press(20, thickness=12).shop.thickness


def test_a_duty_that_nothing_bears_is_told_one_that_passes():
    kit = press(5000)
    (share,) = re.findall(r"loads, masses and springs to (\d+)%", " ".join(kit.warnings))
    assert worst(cl.Kit(kit.design, kit.shop, rpm=60, load=50 * int(share))) <= 1


def test_a_long_thin_rod_fails_by_eulers_load_only_when_pushed():
    shop = replace(MACHINED, thickness=3, pin="M8", shaft=20, rail="MGN15H", link_width=32)
    usage = {}
    for load in (300, -300):
        checks = planar_build(slider_crank(50, 600), shop, cl.Duty(load=load)).review.checks
        (usage[load],) = (c.value for c in checks if c.part == "plate rod" and "buckling" in c.check)
    euler = math.pi**2 * ALUMINIUM * 32 * 3**3 / 12 / 600**2
    assert max(usage.values()) == pytest.approx(100 * 300 / math.cos(math.asin(50 / 600)) / euler, rel=0.02)
    assert min(usage.values()) < 1


def test_a_bearing_that_barely_rocks_has_a_lower_limit():
    rocking, turning = (check(press(20), f"at {pin} ", "static load") for pin in "BA")
    assert "rocking only 29°" in rocking["check"]  # 2 asin(50 / 200)
    assert rocking["limit"] == turning["limit"] / 2


def test_a_yoke_has_its_follower_slot_and_rail_checked():
    kit = cl.Kit(yoke().scaled(2), MACHINED, rpm=60, load=20)
    assert check(kit, "cam follower", "life")["value"] > 20_000
    assert 0 < check(kit, "slot", "contact stress")["usage"] <= 1
    assert check(kit, "rail", "yaw")["value"] > 0


def test_the_give_of_a_slider_crank_matches_a_calculation_by_hand():
    """With the crank square to the slide, each part's share of the output is twice its energy over the load."""
    from cq_linkage.machine.sizing.plates import loaded_plates

    load, t = 100, 12
    shop = replace(MACHINED, thickness=t, pin="M8", shaft=20, link_width=40)
    kit = cl.Kit(slider_crank(50, 200), shop, load=load)
    review, stack = kit._build.review, kit._build.stack
    at = np.abs(review.paths[0].balance.angles - 90).argmin()
    z = {name: kit.location(name).toTuple()[0][2] + t / 2 for name in ("crank", "rod", "piston")}
    slant = math.asin(50 / 200)
    in_rod, overhang = load / math.cos(slant), z["rod"] - z["crank"]

    def rigidity(diameter):
        return STEEL * math.pi * diameter**4 / 64

    # An M8 pin's spacers are 12 across.
    lengths = [abs(z["rod"] - z[plate]) - t / 2 for plate in ("crank", "piston")]
    pins = sum(in_rod**2 * length**3 / (3 * rigidity(12)) for length in lengths)
    rear, front = stack.plan.joints[0].bearing_heights(stack.plan.tiers, stack.levels.of)
    reach = z["rod"] - front
    shaft = in_rod**2 * (reach**2 * (front - rear) + reach**3 - overhang**3) / (3 * rigidity(20))
    shaft += (load * 50) ** 2 * (z["crank"] - rear + 20) / (STEEL / 2.66 * math.pi * 20**4 / 32)
    along = load * math.tan(slant)
    crank = load**2 * 50**3 / (3 * ALUMINIUM * t * 40**3 / 12) + along**2 * 50 / (ALUMINIUM * 40 * t)
    crank += (along * overhang) ** 2 * 50 / (ALUMINIUM * 40 * t**3 / 12)
    crank += (load * overhang) ** 2 * 50 / (ALUMINIUM / 2.66 * 0.27 * 40 * t**3)

    plate = loaded_plates(review.paths[-1])["crank"].work(loaded_plates(review._unit)["crank"])
    found = [review.deflections["pins"][at], review.deflections["shafts"][at], plate[at]]
    assert np.abs(found) * load == pytest.approx([pins, shaft, crank], rel=0.02)
    assert sizing(kit)["deflection"] > np.abs(found).sum()


def test_the_summary_names_the_chosen_sizes(tmp_path, capsys):
    from cq_linkage.cli.main import main

    slider_crank(50, 200).save(tmp_path / "press.json")
    main(
        [
            "build",
            str(tmp_path / "press.json"),
            "--shop",
            "machined",
            "--rpm",
            "60",
            "--load",
            "20",
            "--verbose",
        ]
    )
    summary = capsys.readouterr().out
    assert f"{press(20).shop.thickness:g} mm aluminium, machined, M5 pins" in summary
    assert summary.index("Error") < summary.index("Deflection") < summary.index("checks pass")


def test_a_rails_moments_are_the_rods_force_times_its_height():
    shop = replace(MACHINED, rail="MGN15H")
    build = planar_build(slider_crank(50, 200), shop, cl.Duty(load=100))
    z = {piece.name: piece.z for piece in build.pieces}
    found = {c.check: c.value for c in build.review.checks if c.part.startswith("rail")}
    (pin,) = (joint for joint in build.stack.plan.joints if joint.name == "B")
    pushed = z[pin.riders[0]] + 6
    balls = z["frame"] + 12 + 10 / 2
    assert found["roll moment"] == pytest.approx(0.1 * math.tan(math.asin(0.25)) * (pushed - balls), rel=0.01)
    assert found["pitch moment"] == pytest.approx(0.1 * abs(pushed - z["piston"] - 6), rel=0.01, abs=0.01)


def test_open_sizes_grow_past_strength_to_cut_the_deflection():
    kit = press(150)
    strong = press(150, thickness=8, link_width=26)
    assert sizing(kit)["deflection"] < 0.7 * sizing(strong)["deflection"]


def test_deflection_over_the_users_max_error_warns():
    build = press(150)._build
    deflection = sizing(press(150))["deflection"]
    for allowed, count in ((0.9 * deflection, 1), (1.1 * deflection, 0)):
        limited = replace(build, design=with_max_error(build.design, allowed))
        assert sum("deflects" in warning for warning in limited.warnings) == count


def test_parts_that_outgrow_a_window_are_named_and_not_grown_for_stiffness():
    design, duty = slider_crank(50, 200), cl.Duty(rpm=60, load=150)
    free = press(150)._build
    window = [-60, -60, 400, 60]
    held = built(design, MACHINED, duty, window=window)
    assert held.figures["mass"] < free.figures["mass"]
    assert "crank" in _outgrown(held, window)[0]
    assert not _outgrown(held, [-500, -500, 500, 500])


def test_a_link_whose_bosses_run_together_has_finite_loads():
    shop = replace(MACHINED, link_width=70)
    design = cl.FourBar(ground=130, crank=45, coupler=60, rocker=125)
    assert math.isfinite(planar_build(design, shop, cl.Duty(rpm=60, load=0.1)).review.figures()["deflection"])


@pytest.mark.parametrize("search", ["timing 0:0 100:0 220:60 360:0", "dwell --span 90 --stroke 40"])
def test_a_misspelt_link_is_refused_before_the_search(search, refusal, tmp_path):
    (tmp_path / "duty.toml").write_text("[masses]\nsldie = 0.6\n")
    assert "in any answer. Did you mean slide?" in refusal(f"{search} --duty '{tmp_path / 'duty.toml'}'")
