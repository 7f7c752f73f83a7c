"""A spatial kit's order of assembly, its pictures and its drawings."""

import html
import io
import re
from dataclasses import replace
from functools import cache
from xml.etree import ElementTree

import cadquery as cq
import ezdxf
import numpy as np
import pytest

import cq_linkage as cl
from cq_linkage.export.kit_files import drawings
from cq_linkage.machine.spatial_order import TOOL, Action
from cq_linkage.parts.roles import Role
from cq_linkage.present.report.report import report_page
from cq_linkage.present.report.spatial_steps import spatial_steps
from cq_linkage.present.report.spatial_views import spatial_views
from inspection import placed_solids
from test_spatial_kit import DESIGNS, kit_of


@cache
def bench_of(name):
    return kit_of(name)._build.bench()


def first_impossible(bench, order):
    stuck = (each for n, each in enumerate(order) if not bench.stage(each, order[:n]))
    return next(((each.action, each.fitment.title) for each in stuck), None)


def moved_last(order, is_last):
    return sorted(order, key=is_last)


def words_in(svg):
    return {text.text.removesuffix(" (behind)") for text in ElementTree.fromstring(svg).iter("text")}


@pytest.mark.parametrize("name", DESIGNS)
def test_every_part_is_fitted_with_both_ends_of_its_screws_in_the_open(name):
    bench = bench_of(name)
    stages = bench.order()
    assert first_impossible(bench, [stage.operation for stage in stages]) is None
    assert stages[-1].bodies == {*bench.rig.boards, *bench.rig.fitments}


def test_a_shaft_cannot_pass_its_bushes_with_both_hubs_on():
    bench = bench_of("sliding")
    order = [
        stage.operation for stage in bench.order() if not stage.operation.fitment.title.startswith("ball")
    ]
    late = moved_last(order, lambda each: each.action is Action.PASS)
    assert first_impossible(bench, late) == (Action.PASS, "the steel shaft")
    for hub in (each for each in order if each.action is Action.LOCK):
        assert first_impossible(bench, [*(each for each in late if each != hub), hub]) is None


def test_a_ball_waits_for_its_rod_and_goes_on_before_the_upright_covers_its_screw():
    bench = bench_of("turning")
    order = [stage.operation for stage in bench.order()]
    for title in ("rod", "ball B"):
        late = moved_last(order, lambda each, title=title: each.fitment.title == title)
        assert first_impossible(bench, late) == (Action.FIT, title)


def test_a_key_reaches_each_screw_among_the_solids():
    kit = kit_of("turning")
    build, tried = kit._build, 0
    solids_at = cache(lambda inputs: placed_solids(kit.assembly(inputs)))
    for stage in bench_of("turning").order():
        inputs, fitment = build.bench_poses[stage.poses[0]], stage.operation.fitment
        titles = {body.title for body in stage.bodies} - {fitment.title}
        there = [
            solids_at(inputs)[piece.name] for piece in build.pieces if (piece.joint or piece.name) in titles
        ]
        for piece in build.pieces:
            if piece.joint != fitment.title or piece.part.role is not Role.SCREW:
                continue
            frame = build.frames(inputs)[piece.link] @ piece.mount
            head = frame @ (piece.at.real, piece.at.imag, piece.top if piece.flipped else piece.z, 1)
            way = frame[:3, 2] * (1 if piece.flipped else -1)
            key = cq.Solid.makeCylinder(3, TOOL, tuple(head[:3]), tuple(way))
            box = key.BoundingBox()
            near = [solid for solid in there if not solid.BoundingBox().wrapped.IsOut(box.wrapped)]
            assert all(key.distance(solid) > 0.1 for solid in near), fitment.title
            tried += 1
    assert tried > 8


def test_each_step_has_a_picture_that_names_its_plates_and_the_views_name_them_all():
    build = kit_of("sliding")._build
    plates = {board.title for board in build.arrangement.rig.boards}
    steps = list(spatial_steps(build))
    for step in steps:
        assert words_in(step.picture)
        if joins := re.search(r"It joins (.*?)\.", step.text):
            assert set(re.split(", | and ", joins[1])) <= words_in(step.picture)
    titles = [step.title.split()[0] for step in steps]
    assert titles.index("Pass") < titles.index("Lock")
    assert set().union(*map(words_in, spatial_views(build).values())) >= plates | {"rod", "ball B", "ball C"}


def test_without_marks_nothing_is_engraved_and_the_list_to_buy_is_whole(tmp_path):
    kit = cl.Kit(DESIGNS["turning"](), cl.Shop(max_tilt=28, marks=False))
    kit.export(tmp_path)
    report = html.unescape((tmp_path / "report.html").read_text("utf-8"))
    assert "These plates have no marks" in report
    assert not re.search("The arrows on|name on it is", report)
    to_buy = report.partition('id="bill"')[2].partition("</section>")[0]
    assert all(words in to_buy for words in (">sheet<", ">foot<", "rod-end-M3"))
    assert "do not buy" not in to_buy
    for path in [*tmp_path.glob("sheet-*.dxf"), *tmp_path.glob("parts/*.dxf")]:
        assert {entity.dxf.layer for entity in ezdxf.readfile(path).modelspace()} == {"CUT"}


def test_the_drawing_has_each_cut_part_with_its_holes_and_each_length_to_saw():
    build = kit_of("sliding")._build
    files = drawings(build)
    assert files["drawing.pdf"].startswith(b"%PDF")
    space = ezdxf.read(io.StringIO(files["drawing.dxf"].decode())).modelspace()
    texts = [text.dxf.text for text in space.query("TEXT")]
    sawn = [piece.part for piece in build.pieces if piece.part.role in (Role.ROD, Role.SHAFT, Role.BRACKET)]
    assert {part.name for part in (*build.cut_parts, *sawn)} <= {text.partition("] ")[2] for text in texts}
    assert {"P1", "B", "C", "mount 8"} <= set(texts)
    measured = np.array([each.get_measurement() for each in space.query("DIMENSION")])
    for wanted in (build.design.crank, build.design.lever, *(part.height for part in sawn)):
        assert np.abs(measured - wanted).min() < 1e-3


def test_the_steps_settle_what_would_fit_either_way():
    build = kit_of("sliding")._build
    steps = {step.title: step for step in spatial_steps(build)}
    boards = {board.title: board for board in build.arrangement.rig.boards}
    assert words_in(steps["Lay out the parts"].picture) == set(boards)
    for name in ("crank", "handle"):
        assert np.angle(max((hole.at for hole in boards[name].holes), key=abs)) == pytest.approx(0, abs=1e-6)
    # The knob stands behind the handle, and a ball in front of its crank.
    assert "from the front of handle" in steps["Fit the knob of handle"].text
    assert "from the back of crank" in steps["Fit ball B"].text
    assert "same side of the shaft" in steps["Lock the hub of handle on the steel shaft"].text
    assert f"by up to {np.ptp(build.design.range) / 2:g}° each way" in steps["Try it"].text


@pytest.mark.parametrize("name", DESIGNS)
def test_each_shaft_that_runs_between_shims_has_its_end_play_set(name):
    shimmed = [step for step in spatial_steps(kit_of(name)._build) if "shim-20x28x0.2" in step.parts]
    assert shimmed and all("or the shaft will clamp solid" in step.text for step in shimmed)


def test_a_loop_with_no_slide_is_told_as_one_input():
    turning = kit_of("turning")
    rocking = cl.Kit(replace(turning.design, range=(40, 100)), turning.shop)
    whole, part = (report_page(kit._build) for kit in (turning, rocking))
    assert not re.search("Two inputs|both inputs|the slide at", whole + part)
    assert "right round" in whole and "no stops" not in whole
    assert "by up to 30° each way. Go no further" in part and "Keep the input within" in part
    assert "Two inputs" in report_page(kit_of("sliding")._build)
