"""The assembly steps of a kit with bays leave nothing out, on a wall or with hung pivots or springs."""

import pytest

import cq_linkage as cl
from cq_linkage.present.report.picture import Picture
from cq_linkage.present.report.steps import steps
from test_any_copies import TWO, crossing, rocker, shop


def steps_of(design, name, **options):
    build = cl.Kit(design, shop(name), **options)._build
    return build, {step.title: step for step in steps(build, Picture(build))}


def starting(found, words):
    return next(step for title, step in found.items() if title.startswith(words))


@pytest.mark.parametrize("name", ["sleeved", "bolted", "machined"])
def test_posts_on_a_wall_are_built_from_the_wall_forwards(name):
    _, found = steps_of(rocker().repeated(phases=[0, 100, 220]), name, frame=False)
    plates = [line for line in starting(found, "Stack the bays").parts if line.startswith("plate")]
    assert plates == ["plate frame", "plate frame@2", "plate frame@3", "plate end-frame"]
    assert "no frame plate for bay 1" in found["Drill your wall"].text


def test_a_printed_frame_between_bays_takes_its_loose_and_hung_pins():
    build, found = steps_of(crossing().repeated(phases=TWO, mirror=True), "printed", frame=False)
    text = " ".join(map(str, found["In each bay. The spacers, and the next frame"]))
    loose = min((p for p in build.pieces if (p.joint, p.bay) == ("pin C", 1)), key=lambda p: p.z)
    screw = next(p for p in build.pieces if p.joint == "pin C_m" and "screw" in p.part.name)
    assert f"pass {loose.part.name} through it from the back, as pin C." in text
    assert f"onto pin C_m too: fasten that with washer-M3 and {screw.part.name}." in text
    assert not any("@" in line for line in starting(found, "Print the parts").parts)


def test_each_printed_bay_gets_its_anchors_and_both_springs():
    _, found = steps_of(rocker().repeated(phases=TWO, mirror=True), "printed", preload=True)
    assert {f"Anchor {name}, for each bay" for name in ("K1", "K2", "K1_m", "K2_m")} <= set(found)
    assert "K1_m" in found["Hook the mirror image's spring on, in each bay"].text
    assert "own crank" in found["Hook the spring on, in each bay"].text
