"""The first summary, and the order of --help."""

import re
import shutil
from unittest.mock import Mock

import pytest

import cq_linkage as cl
from cq_linkage.cli.commands import COMMANDS
from cq_linkage.cli.main import parser
from cq_linkage.present.gravest import GRAVE, fitting, gravity
from inspection import read_csv
from samples import DATA, PAPER_FLAGS, ROOT

JOBS = {
    "dwell --span 90 --stroke 40 --shop bolted": ("Dwell 90.00°", "Stroke 40 mm", "k = ", "Ω = ", "--pick N"),
    "build timing.json --shop machined --rpm 60 --load 20": ("Chart", "Motor choose one", "not modelled"),
    "build closed-curve.json --shop printed": ("Curve closed", "k = ", "Ω = ", "parts in PLA"),
    "build poses.json --shop bolted --drive none": ("Poses 4", "Angle error"),
    "classic jansen --phases 0 180 --mirror --shop bolted": ("Stride", "Bob"),
    "build sketch.dxf --scale 1.5": ("sketch.dxf, in mm", "drive crank", "output F"),
    "build actuator.json --load 5 --shop bolted": ("Leverage", "Actuator choose one"),
    "spatial nodes.csv --crank 40": ("Swing", "rod ends"),
}


def flat(text):
    return " ".join(text.split())


@pytest.mark.parametrize("line", JOBS)
def test_an_ordinary_job_fits_one_screen(run, tmp_path, line):
    shutil.copytree(DATA / "format-2", tmp_path, dirs_exist_ok=True)
    for name in ("sketch.dxf", "nodes.csv"):
        shutil.copy(ROOT / "examples" / name, tmp_path)
    status, out, _ = run(line)
    assert status == 0
    assert len(out.splitlines()) <= 24
    assert max(map(len, out.splitlines())) <= 80
    for words in (*JOBS[line], "Error", "Size", "Buy", "add -o DIR", "--verbose"):
        assert words in flat(out)


@pytest.mark.parametrize(
    ("line", "gravest"),
    [
        ("classic jansen --phases 0 180 --mirror --shop bolted --load 30 --rpm 60 --preload", "Cut the load"),
        ("classic watt --drive nema17 --rpm 200 --load 200 --preload", "Check your motor"),
        ("classic watt --shop machined --rpm 300 --load 5000 --preload --max-error 0.01", "Cut the speed"),
    ],
    ids=["walker", "rocking", "machined"],
)
def test_a_full_screen_has_the_gravest_warnings_and_counts_the_rest(run, monkeypatch, line, gravest):
    spy = Mock(wraps=fitting)
    monkeypatch.setattr("cq_linkage.cli.brief.fitting", spy)
    out = run(line)[1]
    assert len(out.splitlines()) <= 24
    assert max(map(len, out.splitlines())) <= 80
    shown = flat(out).split("Warning: ")[1:]
    assert shown[0].startswith(gravest)
    more = re.search(r"--verbose has (\d+) more warning", out)
    assert len(shown) + (int(more[1]) if more else 0) == len(spy.call_args.args[0])


@pytest.mark.parametrize(
    ("line", "said", "unsaid"),
    [
        ("classic hoeken", "Strength not checked: --load", "Motor"),
        ("classic hoeken --load 1", "Strength holds", "Load none"),
        ("classic hoeken --load 200", "Strength too weak", "Load none"),
        ("classic hoeken --rpm 30", "Load none given", "holds"),
        ("classic hoeken --wall --verbose", "mm of your wall;", "Size frame"),
        ("classic klann --phases 0 180 --rpm 30 --load 1", "its own weight on the feet is left out", "none"),
        (f"build '{DATA / 'format-2/poses.json'}'", "give the body's mass and gravity", "--load"),
        ("classic hoeken --shop bolted --load 30", "or try a larger pin: the", "Load none"),
        ("classic hoeken --shop printed", "--sheet sets yours", "Cut"),
        ("classic hoeken --shop printed --sheet 400x400", "of 400 x 400 mm", "--sheet"),
    ],
)
def test_it_says_whether_the_kit_holds_and_what_was_not_given(run, line, said, unsaid):
    out = flat(run(line)[1])
    assert said in out
    assert unsaid not in out


@pytest.mark.parametrize(
    ("flags", "ends", "lasts"), [("0 180 --mirror", 2, 180), ("0 120 240", 1, 120), ("0 90 --mirror", 2, 270)]
)
def test_a_walker_says_what_load_stands_for_its_weight(run, answer, flags, ends, lasts):
    line = f"classic jansen --shop bolted --phases {flags}"
    said = re.search(r"push F up by (\S+) N between (\d+)° and (\d+)°", flat(run(line)[1]))
    force, start, end = map(float, said.groups())
    figures = answer(line)["figures"]
    assert force * ends == pytest.approx(figures["mass"] * 9.81, rel=0.01)
    assert end - start >= 360 * max(foot["down"] for foot in figures["gait"]["feet"])
    assert end - start <= lasts + 2
    assert start < 360 < end  # the foot is lowest with the crank near 0°


def test_gravity_alone_does_not_put_a_walker_on_its_feet(run, tmp_path):
    (tmp_path / "duty.toml").write_text("gravity = [0, -9.81]")
    assert "weight on the feet is left out" in flat(run("classic klann --phases 0 180 --duty duty.toml")[1])


@pytest.mark.parametrize(
    ("more", "warns"), [("", True), ("gravity = [0, -9.81]", False), ("rpm = 30", False)]
)
def test_masses_that_load_nothing_draw_a_warning(run, tmp_path, more, warns):
    (tmp_path / "duty.toml").write_text(f"{more}\n[masses]\nF = 0.1")
    assert ("Warning: Add gravity" in run("classic hoeken --duty duty.toml")[1]) == warns


def test_a_wall_takes_the_place_of_the_frame(run, answer, tmp_path):
    out = flat(run("classic hoeken --wall -o kit")[1])
    assert "mm of your wall" in out and "drill-pattern.dxf; it must be 3 mm thick" in out
    assert (tmp_path / "kit/drill-pattern.dxf").exists()
    assert cl.load(tmp_path / "kit/design.json") == cl.Kit(cl.classic("hoeken"), frame=False).design
    assert answer("build kit --wall") == answer("build kit")


def test_a_cam_replacement_says_where_its_pivots_and_its_crank_go(run, tmp_path):
    shutil.copy(DATA / "timing-eight-bar.json", tmp_path / "cam.json")
    short, whole = (flat(run(f"build cam.json {flag}")[1]) for flag in ("", "--verbose"))
    assert re.search(r"Crank (\S+ points at .*? is at 0°)", short)[1] in whole
    pivots = re.findall(r"pivot (\w+ at \(.*?\))", whole)
    assert f"Pivots {', '.join(pivots)}" in short


def test_warnings_are_cut_only_as_far_as_the_room_needs():
    mild, long, grave = "Wax it.", "Keep it dry. Or it swells.", "It cannot be built as it is. Enlarge it."

    def within(letters):
        return fitting([mild, long, grave], lambda shown: len("".join(shown)) <= letters)

    assert within(73) == [grave, mild, long]
    assert within(72) == [grave, mild, "Keep it dry. [...]"]
    assert within(50) == [grave, mild]
    assert within(0) == [grave]


@pytest.mark.parametrize("flags", ["--drive nema17 --rpm 30 --load 200", "--scale 0.05"])
def test_no_warning_is_hidden_while_there_is_room(run, answer, flags):
    line = f"classic hoeken {flags}"
    warnings, out = answer(line)["warnings"], flat(run(line)[1])
    assert warnings
    assert all(f"Warning: {flat(warning)}" in out for warning in warnings)


def test_what_it_says_to_buy_adds_up_to_the_bill(run, tmp_path):
    out = run("classic hoeken --shop bolted -o kit")[1]
    assert "Kit written to kit: open its report.html first" in out
    counts = re.findall(r"\d+", re.search(r"Buy (.*); see bom.csv", flat(out))[1])
    bought = [row for row in read_csv(tmp_path / "kit/bom.csv") if row["source"] == "buy"]
    assert sum(map(int, counts)) == sum(int(row["quantity"]) for row in bought)


def test_other_answers_are_counted_and_verbose_lists_them(run, answer):
    line = f"four-bar {PAPER_FLAGS} --point chebyshev --output yoke --pick 2"
    assert "Answer 2 of 2: --pick N takes another" in run(line)[1]
    assert "* 2. at 190.19°" in run(f"{line} --verbose")[1]
    assert answer(f"{line} --verbose") == answer(line)
    assert "--pick" not in run("classic watt")[1]


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.name)
def test_help_leads_with_an_example_and_loses_no_flag(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    own = parser()._subparsers._group_actions[0].choices[command.name]
    text = own.format_help()
    screen = "\n".join(text.splitlines()[:24])
    assert command.example in screen
    assert "start with these:" in screen
    assert set(command.first.split()) <= set(own.flags)
    listed = re.findall(r"(?:^  |, )(--?[a-z][a-z-]*)", text, re.M)
    assert set(own.flags) <= set(listed)


@pytest.mark.parametrize("cue", [cue for cues in GRAVE for cue in re.split(r"\|(?!least)", cues)])
def test_each_grave_warning_is_still_worded_as_it_is_known(cue):
    sources = [path for folder in ("solver", "plugin") for path in (ROOT / folder).rglob("*.py")]
    words = re.split(r"\.\*| at \(", cue.removeprefix("^"))[0]
    assert any(words in path.read_text("utf-8") for path in sources if path.name != "gravest.py")


def test_one_long_warning_does_not_overflow_the_screen(run, monkeypatch):
    long = "Check the strength of " + ", ".join(f"plate{n}" for n in range(200)) + " yourself."
    monkeypatch.setattr("cq_linkage.builds.planar.stack_warnings", lambda stack: [long])
    out = run("classic watt")[1]
    assert len(out.splitlines()) == 24
    assert long[:200] in flat(out) and "[...] --verbose has the warnings in full" in flat(out)


@pytest.mark.parametrize("construction", ["sleeved", "bolted", "printed"])
def test_joints_that_bind_are_gravest_in_every_construction(construction):
    kit = cl.Kit(cl.classic("watt"), cl.Shop(construction=construction, clearance=0.01))
    assert [gravity(warning) for warning in kit.warnings if warning.startswith("Raise the clearance")] == [0]
