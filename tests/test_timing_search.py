"""What a timing search promises, with each answer measured again from its dimensions."""

import re
from functools import cache

import numpy as np
import pytest

import cq_linkage as cl
from linksynth.analysis.chart import ChartRow, TimingChart
from linksynth.designs.design import from_dimensions
from linksynth.designs.linkage import timed
from remeasure_chain import Chain
from remeasure_chart import measure, output
from samples import DATA, hoeken, yoke

QUICK = [(0, 0), (200, 40), (360, 0)]
QUICK_WORDS = "timing 0:0 200:40 360:0 --links 4"
RAMP = [(-40, 0), (50, 30, "linear")]
ON_PAPER = cl.Shop(cut_error=0)
LAWS = {
    "linear": lambda t: t,
    "harmonic": lambda t: np.sin(np.pi * t / 2) ** 2,
    "cycloidal": lambda t: t - np.sin(2 * np.pi * t) / (2 * np.pi),
    "poly345": lambda t: 10 * t**3 - 15 * t**4 + 6 * t**5,
}


def frame(design):
    return design.dimensions["links"]["frame"]


def shape(design):
    """Its names and its structure, without a number."""
    saved = design.linkage.dimensions
    return {link: list(holes) for link, holes in saved["links"].items()}, saved["dyads"], saved["drive"]


def ram(rod=100):
    """A slider-crank whose shaft is away from the origin."""
    return (
        cl.Linkage()
        .link("frame", S=(50, 20), way=cl.Guide(0, 45, 0))
        .link("wheel", S=(0, 0), P=(25, 0))
        .link("rod", P=(0, 0), W=(rod, 0))
        .link("ram", W=(0, 0), way=cl.Guide(0, 0, 0))
        .drive("wheel")
        .dyad("rod", "ram")
    )


@cache
def on_a_slanted_rail():
    return cl.find_timing([(-90, -10), (100, 30), (270, -10)], links=4, slide=(-20, -35, 200), clockwise=True)


def test_a_slide_runs_on_the_users_line_and_its_table_reads_as_the_chart():
    design, angles = on_a_slanted_rail(), [-90, 100, 270]
    assert design.dimensions["clockwise"]
    assert frame(design)["O"] == [0, 0]
    along_rail = (Chain(design.dimensions, angles).slide() - (-20 - 35j)) * np.exp(-1j * np.radians(200))
    assert along_rail.imag == pytest.approx(0, abs=1e-9)
    assert along_rail.real - along_rail.real[0] == pytest.approx([0, 40, 0], abs=0.01)
    assert cl.Kit(design).table(angles)["output_mm"] == pytest.approx([-10, 30, -10], abs=0.01)


def test_the_command_takes_negative_angles_and_gives_the_same_answer(answer):
    printed = answer("timing -90:-10 100:30 270:-10 --links 4 --slide -20 -35 200 --clockwise")
    assert printed["dimensions"] == printed["answers"][0]["dimensions"] == on_a_slanted_rail().dimensions


@pytest.mark.parametrize(("sense", "sign", "clockwise"), [("ccw", 1, True), ("cw", -1, False)])
def test_a_lever_turns_about_the_users_pivot_the_way_asked(sense, sign, clockwise):
    chart, angles = [(30, 50), (220, 20), (390, 50)], [30, 220, 390]
    design = cl.find_timing(chart, links=4, output="lever", pivot=(-70, 60), sense=sense, clockwise=clockwise)
    assert frame(design)["K"] == pytest.approx([-70, 60])
    swing = Chain(design.dimensions, angles).swing()
    assert swing - swing[0] == pytest.approx([0, -30 * sign, 0], abs=0.01)
    assert cl.Kit(design).table(angles)["output_deg"] == pytest.approx([50, 20, 50], abs=0.01)


def test_pivots_and_pins_stay_in_their_boxes():
    design = cl.find_timing(
        QUICK, links=4, output="lever", pivots_in=(-20, -90, 20, -60), window=(-45, -100, 90, 45)
    )
    x, y = frame(design)["K"]
    assert -20 <= x <= 20
    assert -90 <= y <= -60
    found = measure(design.dimensions, QUICK)
    assert found["error"] < 0.8
    for path in map(np.asarray, found["chain"].places.values()):
        assert ((path.real > -45) & (path.real < 90) & (path.imag > -100) & (path.imag < 45)).all()


def test_free_rows_may_crowd_together():
    rows = [(0, 0), (None, 2), (None, 4), (180, 40), (360, 0)]
    design = cl.find_timing(iter(rows), links=4, max_error=1e-3)
    # Only a Scotch yoke is this true, and it rises as a cosine.
    assert design.figures["moves"][1]["start"] == pytest.approx(np.degrees(np.arccos(0.9)), abs=0.5)


def test_a_slide_that_stands_out_of_the_window_is_pointed_out(run):
    _, out, _ = run("timing 0:0 180:40 360:0 --links 4 --slide 0 200 0 --window -60 -60 60 60")
    (excess,) = re.findall(r"the yoke.* reaches (\d+) mm beyond the window", " ".join(out.split()))
    assert int(excess) > 200 - 60


def test_a_stroke_too_small_for_the_crank_is_blamed_on_it(refusal):
    said = refusal("timing 0:0 180:10 360:0 --links 4 --max-error 0.5", status=1)
    assert "costs most is the room that the pins need" in said


def test_a_moving_pin_may_press_against_the_window():
    """The exact answer lies just outside it."""
    window = [-600, -65, 600, 65]
    design = cl.find_timing([(0, 0), (180, 119), (360, 0)], links=4, window=window)
    gaps = (np.array(window) - cl.Kit(design).figures["envelope"]) * [-1, -1, 1, 1]
    assert 0 <= gaps.min() < 0.5


@pytest.mark.parametrize("law", LAWS)
def test_a_law_over_part_of_a_turn(law):
    design = cl.find_timing([(-60, 5), (110, 45, law)], like=ram(), shop=ON_PAPER)
    assert design.dimensions["range"] == [-60, 110]
    shares = np.linspace(0, 1, 2001)
    angles, wanted = -60 + 170 * shares, 5 + 40 * LAWS[law](shares)
    moved = output(Chain(design.dimensions, angles), 0)
    misses = moved * np.sign(moved[-1] - moved[0]) - wanted
    assert np.ptp(misses) == pytest.approx(design.figures["error"], rel=1e-3)
    assert np.ptp(misses) < 0.15 * 40
    read = cl.Kit(design, ON_PAPER).table(angles)["output_mm"]
    assert abs(read - wanted).max() == pytest.approx(np.ptp(misses) / 2, rel=1e-3)


def test_a_hand_written_linkage_keeps_its_names_its_shaft_and_its_rail():
    chart = [(0, 0), (190, 60), (360, 0)]
    tuned = cl.find_timing(chart, like=ram())
    assert shape(tuned) == shape(ram())
    assert frame(tuned) == frame(ram())
    assert min(measure(tuned.dimensions, chart, way)["error"] for way in (0, 180)) < 1e-3


def test_fixed_holes_stay_exactly():
    like = cl.FourBar(ground=100, crank=25, coupler=90, rocker=70)
    tuned = cl.find_timing(QUICK, like=like, fix=["C"])
    assert shape(tuned) == shape(like)
    assert frame(tuned) == frame(like.linkage)
    assert tuned.dimensions["links"]["rocker"]["C"] == like.linkage.dimensions["links"]["rocker"]["C"]
    assert measure(tuned.dimensions, QUICK)["error"] < 1e-3


def test_a_spoilt_design_is_tuned_back():
    good = cl.find_timing(RAMP, links=4, output="lever", shop=ON_PAPER)
    spoilt = good.dimensions | {"range": None}
    for n, holes in enumerate(spoilt["links"].values()):
        *_, last = holes
        holes[last] = [holes[last][0] + 3 * (-1) ** n, holes[last][1] + 2]
    spoilt = from_dimensions(cl.Linkage, spoilt)
    assert measure(spoilt.dimensions, RAMP)["error"] > 5 * good.figures["error"]
    tuned = cl.find_timing(RAMP, like=spoilt, shop=ON_PAPER, max_link=160)
    assert measure(tuned.dimensions, RAMP)["error"] < 1.05 * good.figures["error"]


def test_a_design_that_jams_is_tuned_until_it_turns():
    jammed = ram(rod=48)
    with pytest.raises(cl.InfeasibleError, match=r"jam|dead point"):
        cl.Kit(jammed)
    tuned = cl.find_timing(QUICK, like=jammed)
    assert min(measure(tuned.dimensions, QUICK, way)["error"] for way in (0, 180)) < 0.01


def test_a_saved_answer_keeps_its_line_and_its_sense(answer):
    on_a_slanted_rail().save("old.json")
    printed = answer("timing -90:-10 105:32 270:-10 --like old.json")
    chart = [(-90, -10), (105, 32), (270, -10)]
    found = measure(printed["dimensions"], chart, 200)
    assert found["error"] < 0.05
    assert ((found["chain"].slide() + 20 + 35j) * np.exp(-1j * np.radians(200))).imag == pytest.approx(
        0, abs=1e-9
    )
    assert printed["task"]["on_line"]


def test_a_dwell_is_turned_to_face_a_new_slide():
    like = yoke()
    chart = [(0, 0), (like.span, 0), (None, like.figures["stroke"]), (360, 0)]
    tuned = cl.find_timing(chart, like=like, slide=(0, 0, 90), shop=ON_PAPER)
    assert shape(tuned) == shape(like)
    assert measure(tuned.dimensions, chart, 90)["error"] < like.figures["error"]


def test_a_classic_is_tuned_by_the_remedy_that_its_refusal_names():
    with pytest.raises(cl.InputError, match="Give output as lever, to make rocker follow"):
        cl.find_timing(QUICK, like=hoeken(2))
    tuned = cl.find_timing(QUICK, like=hoeken(2), output="lever", pivot=(-60, 70))
    assert frame(tuned)["C"] == [-60, 70]
    assert measure(tuned.dimensions, QUICK)["error"] < 1e-3


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"like": cl.TripleCrank(link=60, ground=30)}, "turns right round"),
        ({"like": ram(), "fix": ["P", "W"]}, "nothing is left to tune"),
        ({"like": ram(), "fix": ["Z"]}, "one of S, way, P, W"),
        ({"like": ram(), "links": 6}, "has 4, and keeps them"),
        ({"like": ram(), "output": "lever"}, "ends in a slide"),
        ({"like": ram(), "window": (-40, -40, 40, 40)}, r"round the shaft, at \(50, 20\)"),
        ({"like": cl.load(DATA / "format-1/spatial.json")}, "planar"),
        ({"fix": ["A"]}, "Give like as well"),
    ],
)
def test_what_cannot_be_tuned(options, words):
    with pytest.raises(cl.LinkageError, match=words):
        cl.find_timing(QUICK, **options)


@pytest.mark.parametrize(
    ("find", "asked"),
    [
        (cl.find_timing, {"chart": RAMP, "links": 4, "output": "lever", "max_error": 0.6}),
        (cl.find_line, {"length": 100, "span": 120, "max_error": 2, "clockwise": True}),
        (cl.find_dwell, {"stroke": 40, "span": 90, "max_error": 0.8, "clockwise": True}),
    ],
    ids=["timing", "line", "dwell"],
)
def test_the_smallest_and_the_smoothest_are_still_good_enough(find, asked):
    usual = find(**asked).figures
    for aim, figure in (("size", "longest_link"), ("acceleration", "acceleration_per_radian")):
        design = find(**asked, minimise=aim)
        assert cl.Kit(design).figures["error_as_built"] <= asked["max_error"]
        assert design.figures[figure] < 0.85 * usual[figure]
        assert design.linkage.dimensions.get("clockwise") == asked.get("clockwise")


def test_a_chart_that_is_not_met_names_its_costliest_row(refusal, answer):
    line = refusal("timing 0:0 90:0 any:40 360:0 --links 4 --max-error 0.1", 1)
    pattern = (
        r"max_error to ([\d.]+):.* rest from row 1 to row 2: with row 2 at ([\d.]+)°.* about ([\d.]+) mm"
    )
    enough, angle, promised = re.search(pattern, line).groups()
    answer(f"timing 0:0 90:0 any:40 360:0 --links 4 --max-error {enough}")
    eased = answer(f"timing 0:0 {angle}:0 any:40 360:0 --links 4")
    assert eased["figures"]["error_as_built"] < 1.1 * float(promised) < float(enough)


@pytest.mark.parametrize(
    ("flags", "pattern", "mended"),
    [
        ("--window -20 -20 20 20", r"Widen window to ([-\d ]+): .*costs most is window", "--window {}"),
        ("--sheet 60x60", r"larger sheet, of (\w+) mm: .*does not fit", "--sheet {}"),
        ("--max-link 15", "Leave out max_link: .*costs most is max_link", ""),
    ],
)
def test_the_remedy_for_no_answer_works(refusal, answer, flags, pattern, mended):
    offered = re.search(pattern, refusal(f"{QUICK_WORDS} {flags}", 1))
    assert answer(f"{QUICK_WORDS} {mended.format(*offered.groups())}")["answers"]


def test_a_default_limit_is_raised_rather_than_left_out():
    held = {"like": cl.FourBar(ground=400, crank=25, coupler=390, rocker=70), "fix": ["C", "A"]}
    with pytest.raises(cl.InfeasibleError, match="Raise max_ratio to 30: "):
        cl.find_timing(QUICK, **held)
    assert cl.find_timing(QUICK, max_ratio=30, **held).figures["error"] < 0.8


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("0:0 200:40 100:0", "row 3 a larger angle"),
        ("0:0 200:40 360:5", "does not close"),
        ("0:0 200:40 360:0 --rpm -5", "--clockwise"),
        ("0:0 200:40 360:0 --like lost.json", "Cannot read lost.json"),
        ("0:0 200:40 360:0 --links 5", "4, 6 or 8"),
        ("0:0 200:40 360:0 --turn 90", "--slide or --pivot"),
        ("0:0 200:40 360:0 --pivot 90 0", "give output as lever"),
    ],
)
def test_a_bad_request_is_refused_by_its_cause(refusal, line, words):
    assert words in refusal(f"timing {line}")


def test_no_narrower_range_is_offered_for_a_chart():
    """Without its chart, this linkage is offered one."""
    linkage = cl.FourBar(ground=30, crank=100, coupler=120, rocker=60, range=(-100, 100)).linkage
    chart = TimingChart((ChartRow(-100, 0), ChartRow(100, 90)))
    with pytest.raises(cl.InfeasibleError, match="Keep the crank to a range"):
        cl.Kit(linkage)
    with pytest.raises(cl.InfeasibleError, match="Change the linkage's shape: rocker passes over shaft O"):
        cl.Kit(timed(linkage, chart, chart.ends))


def test_an_answer_names_the_limit_that_holds_it_back():
    # A longer rod makes a slider-crank's motion more nearly harmonic, so only max_link stops it growing.
    chart = [(0, 0), (180, 40, "harmonic"), (360, 0, "harmonic")]
    design = cl.find_timing(chart, like=ram(), max_link=110, shop=ON_PAPER, max_error=10)
    assert "max_link" in design.binding
    assert ram().binding == ()
