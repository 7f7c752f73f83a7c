"""What the writers make of a kit with bays, and the keys of its printed and machined crankshafts."""

import re
from collections import Counter
from functools import cache

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import affinity

import cq_linkage as cl
from cq_linkage.cutting.bill import bill
from cq_linkage.export.kit_files import cut_files
from cq_linkage.parts.cut import Cut
from cq_linkage.parts.hull import hull, opening
from cq_linkage.parts.likeness import matches
from cq_linkage.parts.profile import Profile
from cq_linkage.parts.roles import Role
from cq_linkage.present.drawing.pages import pages
from cq_linkage.present.report.picture import Picture
from cq_linkage.present.report.steps import steps
from inspection import overlaps, read_loops

SHOPS = ["sleeved", "bolted", "printed", "machined"]
PHASES = [0, 100, 220]


@cache
def rockers(construction):
    shop = cl.Shop() if construction == "sleeved" else cl.Shop.load(construction)
    return cl.Kit(cl.FourBar(ground=200, crank=60, coupler=180, rocker=160).repeated(phases=PHASES), shop)


def plate(*centres):
    holes = tuple(opening(at, at, 4) for at in centres)
    return Cut("plate", "", Profile(hull((at, 6) for at in centres), holes), 3)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.floats(0, 6.3), st.booleans())
def test_a_plate_is_found_wherever_it_lies_and_either_way_up(turn, turned_over):
    centres = np.array([0, 70, 20 + 35j])
    moved = 13 - 5j + np.exp(1j * turn) * (centres.conjugate() if turned_over else centres)
    (match,) = matches(plate(*centres), plate(*moved))
    assert match.turned_over == turned_over
    assert match.moved(centres) == pytest.approx(moved, abs=1e-3)
    assert not list(matches(plate(*centres), plate(*(moved + np.array([0, 0, 0.02])))))


def test_a_mirrored_leg_is_cut_from_the_same_files(tmp_path):
    kit = cl.Kit(cl.classic("jansen").repeated(phases=[0, 180], mirror=True), cl.Shop.load("bolted"))
    build, files = kit._build, cut_files(kit._build)
    quantity = {name: count for name, count, *_ in bill(build.counted, build.shop)}
    assert quantity["foot"] == 4
    assert not any("_m" in name for name in (*files, *quantity))
    assert sum(quantity.values()) == len(build.pieces)
    loops = {}
    for name in (name for name in files if name.endswith(".dxf")):
        (tmp_path / "read.dxf").write_bytes(files[name])
        loops[name] = len(read_loops(tmp_path / "read.dxf"))
    wanted = sum(count * quantity[name[6:-4]] for name, count in loops.items() if name.startswith("parts/"))
    assert sum(count for name, count in loops.items() if name.startswith("sheet")) == wanted
    foot, image = (build.piece(name).part.profile.face for name in ("foot", "foot_m"))
    assert affinity.scale(foot, 1, -1, origin=(0, 0)).symmetric_difference(image).area < 1
    assert any("foot_m is another foot, turned over" in step.parts for step in steps(build, Picture(build)))


@pytest.mark.parametrize("construction", SHOPS)
def test_the_steps_build_one_bay_and_name_only_listed_parts(construction):
    build = rockers(construction)._build
    own = steps(build, Picture(build))
    (often,) = (step for step in own if step.title == "Build 3 bays")
    repeated = [step.title for step in own if step.title.startswith("In each bay")]
    assert f"The next {len(repeated)} steps" in often.text
    assert max(Counter(step.title for step in own).values()) == 1
    words = " ".join(" ".join([step.text, *step.parts, step.after]) for step in own)
    assert "100° counter-clockwise from bay 1" in words
    assert "120° counter-clockwise from bay 2" in words
    assert "Bay 3's crank pin is 220° counter-clockwise from it" in words
    named = set(re.findall(r"[\w-]*(?:screw|rod|pin|shaft|spacer)-M?\d[\dx.]*\d", words))
    assert named
    assert named <= {piece.part.name for piece in build.counted}


@pytest.mark.parametrize("construction", SHOPS)
def test_every_part_in_the_drawing_is_an_item_of_the_list(construction):
    texts = {
        getattr(mark, "text", "")
        for sheet in pages(rockers(construction)._build)
        for _, view in sheet.views
        for mark in view.marks
    }
    assert any("web-2" in text for text in texts)
    assert not any("your wall" in text for text in texts)


def in_plan(build, piece, face):
    frame = build.frames(37)[piece.link]
    face = affinity.translate(face, piece.at.real, piece.at.imag)
    return affinity.affine_transform(face, [*frame[:2, :2].ravel(), *frame[:2, 3]])


def fits_only_as_it_lies(key, plate):
    """Whether the key clears the plate, and at no other turn about the shaft, which is at the origin."""
    turned = [affinity.rotate(key, turn, (0, 0)).intersection(plate).area for turn in range(0, 360, 10)]
    return turned[0] < 1e-3 and min(turned[1:]) > 0.3


@pytest.mark.parametrize("bay", [1, 2])
def test_a_printed_web_takes_the_next_crank_at_its_phase_alone(bay):
    build = rockers("printed")._build
    web, crank = build.piece("web" if bay == 1 else "web@2"), build.piece(f"crank@{bay + 1}")
    key = shapely.Polygon(web.part.slabs[-1].profile.face.exterior)
    assert fits_only_as_it_lies(in_plan(build, web, key), in_plan(build, crank, crank.part.profile.face))


def test_a_machined_web_fits_its_key_at_its_phase_alone():
    build = rockers("machined")._build
    webs = [piece for piece in build.pieces if piece.name.startswith("web")]
    assert len(webs) == 3
    for web in webs:
        (key,) = (p for p in build.pieces if p.part.role is Role.KEY and abs(p.z - web.z) < 1e-6)
        bar = in_plan(build, key, key.part.layers[0].profile.face)
        assert fits_only_as_it_lies(bar, in_plan(build, web, web.part.profile.face))


def test_printed_bays_have_no_overlap():
    assert not overlaps(rockers("printed").assembly(50))
