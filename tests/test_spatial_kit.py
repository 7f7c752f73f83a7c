"""The kits of both spatial mechanisms, against solid booleans and distances."""

import math
import pickle
import re
from dataclasses import replace
from functools import cache

import cadquery as cq
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cq_linkage as cl
from cq_linkage.parts.roles import Role
from cq_linkage.parts.solids import solid as solid_of
from cq_linkage.shop.stock import pin_size
from cq_linkage.spatial.clearance import Hull, nearest_pose
from cq_linkage.spatial.fittings import rod_end
from inspection import assert_files_match, overlaps, placed_solids, read_csv
from linksynth.families.spatial.frames import crank_turn, hinge_turn, shift
from samples import DATA, ROOT

DESIGNS = {
    "sliding": lambda: cl.find_spatial(ROOT / "examples/nodes.csv", crank=40),
    "turning": lambda: cl.SpatialLoop(
        crank=40, pivot=(150, -40, 25), lever=60, rod=155, branch=-1, range=(0, 360)
    ),
    "nine-link": lambda: cl.load(DATA / "format-1/nine-link.json"),
}


@cache
def kit_of(name):
    return cl.Kit(DESIGNS[name](), cl.Shop(max_tilt=28 if name == "turning" else 20))


@pytest.mark.parametrize("name", DESIGNS)
def test_nothing_overlaps_and_the_files_match(name, tmp_path):
    kit = kit_of(name)
    assert_files_match(kit, kit.export(tmp_path))
    assert overlaps(kit.assembly(kit.design.range[1], kit.design.second_range[0])) == []
    assert cl.load(tmp_path) == kit.design
    rows = {row["name"]: row["description"] for row in read_csv(tmp_path / "bom.csv")}
    assert f"centres {kit.design.rod:.2f} apart" in rows["rod"]
    sources = {row["name"]: row["source"] for row in read_csv(tmp_path / "bom.csv")}
    assert (sources["ball-M3"], sources["rod"]) == ("included", "buy")
    report = (tmp_path / "report.html").read_text("utf-8")
    assert {"drawing.pdf", "drawing.dxf"} <= {path.name for path in tmp_path.iterdir()}
    assert f"until the balls are {kit.design.rod:.2f} mm apart" in report
    assert f"between {kit.design.rod - 0.125:.2f} and {kit.design.rod + 0.125:.2f} mm" in report
    assert "within 0.125, as they move in steps of 0.25" in rows["rod"]


@pytest.mark.parametrize("name", DESIGNS)
def test_its_size_is_the_box_that_its_solids_move_in(name):
    kit = kit_of(name)
    poses = [(a, b) for a in np.linspace(*kit.design.range, 5) for b in set(kit.design.second_range)]
    boxes = [kit.assembly(pose).toCompound().BoundingBox() for pose in poses]
    corners = [at for box in boxes for at in ((box.xmin, box.ymin, box.zmin), (box.xmax, box.ymax, box.zmax))]
    spare = kit.figures["size"] - np.ptp(corners, axis=0)
    assert spare.min() > -0.1 and spare.max() < 5


@pytest.mark.parametrize("name", DESIGNS)
def test_the_balls_and_the_lever_are_where_the_solver_says(name):
    kit = kit_of(name)
    design = kit.design
    inputs = np.mean(design.range) + 3, np.mean(design.second_range)
    solids = placed_solids(kit.assembly(inputs))
    centres = np.array([solid.Center().toTuple() for key, solid in solids.items() if key.startswith("ball")])
    tip = np.array(design.pivot) + design.lever * hinge_turn(design.output(*inputs))[:3, 0]
    assert np.linalg.norm(centres - tip, axis=1).min() < 1e-6
    assert np.abs(np.linalg.norm(centres - tip, axis=1) - design.rod).min() < 1e-6
    ball = min(
        (solid for key, solid in solids.items() if key.startswith("ball")),
        key=lambda s: (s.Center() - cq.Vector(*tip)).Length,
    )
    assert min(
        ball.distance(solid) for key, solid in solids.items() if key.startswith("rod-end")
    ) == pytest.approx(0.02, abs=1e-3)
    assert kit.solid("lever").moved(kit.location("lever", *inputs)).Center().toTuple() == pytest.approx(
        solids["lever"].Center().toTuple()
    )


def test_the_tilt_is_at_least_the_rods_slope_and_is_held_to_its_limit():
    kit = kit_of("turning")
    # At the lever the screw is upright, and the rod climbs from the crank's lowest point.
    slope = np.degrees(np.arcsin((25 + 40) / 155))
    assert slope > 20
    assert kit.figures["tilts"]["C"] == pytest.approx(slope, abs=0.5)
    with pytest.raises(cl.InfeasibleError, match=r"at C tilts 24\.\d° at input 270°.*over the 20°"):
        cl.Kit(kit.design)


def followed(remedy, design, shop):
    """The design and the Shop of a user who does what the words say."""
    if found := re.search(r"max_tilt to ([\d.]+)", remedy):
        shop = replace(shop, max_tilt=float(found[1]))
    if found := re.search(r"([\d.]+) times as large", remedy):
        names = ("crank", "pivot", "lever", "rod", "second_range")
        scaled = {name: np.multiply(getattr(design, name), float(found[1])).tolist() for name in names}
        design = replace(design, nodes=(), **scaled)
    ranges = re.findall(r"from (-?[\d.]+)\D* to (-?[\d.]+)", remedy)
    for name, (low, high) in zip(("range", "second_range"), ranges, strict=False):
        design = replace(design, **{name: (float(low), float(high))})
    return design, shop


TINY = {"crank": 4, "pivot": (15, -4, 2.5), "lever": 6, "rod": 15.5, "branch": -1}
# The lever's shelf and posts stand in the crank's way.
CRAMPED = {"crank": 40, "pivot": (10, -30, 25), "lever": 70, "rod": 65, "branch": -1}


@pytest.mark.parametrize(
    ("design", "max_tilt", "cause", "count"),
    [
        (cl.SpatialLoop(**TINY, range=(50, 130)), 20, "rod ends need 51 mm, and rod is 15.5", 1),
        (cl.SpatialLoop(**TINY, range=(0, 360)), 20, "at C tilts 24.8°", 1),
        (cl.SpatialLoop(**CRAMPED, range=(140, 170)), 40, "crank and shelf come within 2 mm", 1),
        (DESIGNS["sliding"](), 11, "at B tilts 12.6°", 2),
    ],
)
def test_each_remedy_gives_a_kit_when_it_is_followed(design, max_tilt, cause, count):
    shop = cl.Shop(max_tilt=max_tilt)
    with pytest.raises(cl.InfeasibleError, match=cause) as refused:
        cl.Kit(design, shop)
    remedies = str(refused.value).partition(": ")[0].split("; or ")
    assert len(remedies) == count
    for remedy in remedies:
        assert cl.Kit(*followed(remedy, design, shop)).figures["cut_parts"] > 5


def test_a_tilt_that_no_shop_allows_is_not_blamed_on_max_tilt():
    steep = cl.SpatialLoop(crank=40, pivot=(100, -40, 160), lever=60, rod=160, branch=-1, range=(80, 100))
    with pytest.raises(cl.InfeasibleError, match=r"^Choose another linkage: the rod end at C tilts 4\d"):
        cl.Kit(steep)


@pytest.mark.parametrize(("pin", "tapped"), [("M3", 6), ("M4", 8), ("M5", 10), ("M6", 12), ("M8", 16)])
def test_a_rod_goes_well_into_its_ends_and_does_not_bottom(pin, tapped):
    end = rod_end(pin_size(pin))
    for centres in (150, 150.49, 150.51):
        depth = (end.rod_part("rod", centres).height - centres) / 2 + end.reach
        assert 1.4 * end.size.screw < depth < tapped - 1


@pytest.mark.parametrize("pin", ["M3", "M8"])
def test_the_stock_tilt_is_where_the_ring_meets_a_spacer(pin):
    end = rod_end(pin_size(pin))
    housing = end.stock_housing()
    ring = solid_of(housing).translate((0, 0, -housing.height / 2))
    spacer = solid_of(end.neck_part()).translate((0, 0, end.ball_width / 2))

    def gap(tilt):
        return ring.distance(spacer.rotate((0, 0, 0), (1, 0, 0), tilt))

    assert gap(end.stock_tilt - 2) > 0.1
    assert gap(end.stock_tilt + 1) < 1e-6


def test_only_a_ball_that_tilts_too_far_gets_a_special_rod_end():
    def rod_ends(design):
        kit = cl.Kit(design, cl.Shop(max_tilt=40))
        parts = [piece.part for piece in kit._build.pieces if piece.part.role is Role.ROD_END]
        return parts, [line for line in kit.warnings if "special" in line]

    parts, warnings = rod_ends(DESIGNS["turning"]())
    assert ([part.height for part in parts], warnings) == ([4.5, 4.5], [])
    (stock, special), (warning,) = rod_ends(replace(DESIGNS["turning"](), pivot=(150, -40, 35)))
    assert stock == parts[0]
    assert special.description.startswith("Special part")
    assert "for C before you cut: they must tilt 29°" in warning


def test_the_error_from_setting_a_rod_matches_the_slope_of_the_loop():
    kit = kit_of("turning")
    design, inputs = kit.design, np.linspace(0, 360, 361)
    b = 40 * np.c_[np.cos(np.radians(inputs)), 0 * inputs, np.sin(np.radians(inputs))]
    spoke = design.lever * hinge_turn(design.output(inputs))[:, :3, 0]
    along_rod = (design.pivot + spoke - b) / design.rod
    mm_per_radian = np.abs((np.cross([0, 0, 1], spoke) * along_rod).sum(axis=1)).min()
    quarter_pitch = 0.5 / 4
    assert kit.figures["rods"]["rod"]["centres_tolerance"] == quarter_pitch
    wanted = math.degrees(quarter_pitch / mm_per_radian)
    assert kit.figures["rod_setting_error"] == pytest.approx(wanted, rel=0.01)


@pytest.mark.parametrize("name", DESIGNS)
def test_a_kit_pickles(name):
    kit = kit_of(name)
    copy = pickle.loads(pickle.dumps(kit))
    assert copy.figures == kit.figures
    assert copy.location("lever").toTuple() == kit.location("lever").toTuple()


def test_a_kit_is_refused_where_the_linkage_locks_or_is_posed_out_of_range():
    design = DESIGNS["sliding"]()
    with pytest.raises(cl.InfeasibleError, match="locks before"):
        cl.Kit(replace(design, second_range=(0, 300)))
    with pytest.raises(cl.InputError, match="slide from"):
        kit_of("sliding").assembly(90, 31)


@pytest.mark.parametrize(
    "shop", [cl.Shop(thickness=6, pin="M4", kerf=0.2), cl.Shop(thickness=2, pin="M5", sheet="500x400")]
)
def test_other_shops(shop):
    design = cl.SpatialLoop(
        crank=70, pivot=(260, -60, 45), lever=100, rod=270, branch=-1, range=(50, 130), second_range=(0, 40)
    )
    assert overlaps(cl.Kit(design, shop).assembly(50, 40)) == []


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--turn 5", "Leave out turn"),
        ("--rpm 5", "Leave out rpm"),
        ("--span 30", "Leave out start, span"),
        ("--bearings B=623", "Leave out bearings"),
        ("--glb -o kit", "glb"),
        ("--angles 60", "Use a planar design"),
    ],
)
def test_what_is_only_planar_is_refused(refusal, flags, cause):
    assert cause in refusal(f"build {DATA / 'format-1/spatial.json'} {flags} --shop plywood")


@given(st.tuples(*[st.floats(-180, 180)] * 3), st.tuples(*[st.floats(-45, 45)] * 3))
def test_the_clearance_matches_opencascades_distance(turns, offset):
    frame = shift(*offset) @ hinge_turn(turns[0]) @ crank_turn(turns[1]) @ hinge_turn(turns[2])
    link = Hull(None, shift(), np.array([[-15, 0, 6], [15, 0, 6]]), 0, 3)
    post = Hull(None, shift(), np.array([[0, 0, 4]]), 0, 30)
    x, _, z, origin = (tuple(column) for column in frame[:3].T)
    first = cq.Workplane().slot2D(42, 12).extrude(3).val()
    second = cq.Solid.makeCylinder(4, 30).moved(cq.Location(cq.Plane(origin, x, z)))
    distance = first.distance(second)
    assert nearest_pose(link, post, frame[None], distance + 0.05) == 0
    assert distance < 1 or nearest_pose(link, post, frame[None], 0.97 * distance - 0.1) is None


@pytest.mark.parametrize("thickness", [1.5, 2.5, 6])
def test_common_sheets(thickness):
    assert cl.Kit(DESIGNS["sliding"](), cl.Shop(thickness=thickness)).figures["cut_parts"] > 10


def test_a_fitted_function_can_be_built():
    design = cl.fit_spatial(lambda x, y: 0.5 * x + 0.15 * y, range=(0, 60), second_range=(0, 30), crank=40)
    assert design.figures["error"] < 1
    assert overlaps(cl.Kit(design).assembly(60, 30)) == []


@pytest.mark.parametrize(
    "changes",
    [{"second_range": (0, 300)}, {"second_range": (0, 300), "nodes": ()}],
    ids=["with nodes", "locked in the middle"],
)
def test_the_ranges_offered_for_a_lock_give_a_kit(changes):
    design = replace(DESIGNS["sliding"](), **changes)
    with pytest.raises(cl.InfeasibleError, match=r"^Keep the input from .*locks before") as refused:
        cl.Kit(design)
    ends = [float(end) for end in re.findall(r"-?[\d.]+", str(refused.value).partition(":")[0])]
    assert cl.Kit(replace(design, range=ends[:2], second_range=ends[2:])).figures["assembles"] == 1
