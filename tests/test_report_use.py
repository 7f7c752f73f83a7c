"""The report as a builder meets it: its opening and its list, in two browsers, on a phone, and in Jupyter."""

import html
import io
import itertools
import os
import re
import shutil
import sys
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import cq_linkage as cl
from cq_linkage.api.own_machine import with_wall
from cq_linkage.cutting.bill import INCLUDED, bill
from cq_linkage.present.report.chart import chart
from cq_linkage.present.report.own_machine import mounting
from cq_linkage.present.report.picture import Picture
from cq_linkage.present.report.plot import Plot
from cq_linkage.present.report.report import report_page
from cq_linkage.present.report.steps import steps
from cq_linkage.stack.bays import in_bay
from samples import DESIGNS, hoeken, yoke
from test_actuator_kits import kit_of
from test_spatial_kit import kit_of as spatial_kit

KITS = {
    "yoke": lambda: cl.Kit(yoke().turned(90), cl.Shop(kerf=0.15, drive="hub"), rpm=60, load=2),
    "overloaded": lambda: cl.Kit(hoeken(2), load=500),
    "jansen": lambda: cl.Kit(cl.classic("jansen"), rpm=60, load=8),
    "watt": lambda: cl.Kit(cl.classic("watt")),
    "stages": lambda: cl.Kit(DESIGNS["triple-crank"]()),
    "boom": lambda: kit_of("boom"),
    "bolted": lambda: cl.Kit(hoeken(2), cl.Shop(construction="bolted", drive="nema17"), load=1),
    "printed": lambda: cl.Kit(hoeken(2), cl.Shop(construction="printed", material="pla"), load=1),
    "machined": lambda: cl.Kit(
        hoeken(4), cl.Shop(construction="machined", material="aluminium", thickness=8, pin="M6"), load=1
    ),
}
OTHERS = {
    "walker": lambda: cl.Kit(
        cl.classic("jansen").repeated(phases=[0, 180], mirror=True), cl.Shop.load("bolted")
    ),
    "undriven": lambda: cl.Kit(cl.classic("watt"), cl.Shop(drive="none")),
    "reversing": lambda: cl.Kit(cl.classic("watt"), cl.Shop(drive="d-shaft-5")),
    "spatial": lambda: spatial_kit("turning"),
    "rail": lambda: cl.Kit(yoke(), cl.Shop.load("machined")),
    "wall": lambda: cl.Kit(with_wall(yoke()), cl.Shop.load("machined")),
}


@cache
def made(name):
    kit = (KITS | OTHERS)[name]()
    return kit, report_page(kit._build)


def section(name, key):
    return html.unescape(re.search(f'<section id="{key}".*?</section>', made(name)[1], re.S)[0])


def test_it_opens_with_the_verdict_the_motor_and_how_to_cut():
    opening, rating = section("yoke", "brief"), made("yoke")[0].figures["duty"]["motor"]["rating"]
    assert float(re.search(r"gives (\S+) N·m at 60 rpm", opening)[1]) == pytest.approx(rating, rel=0.005)
    for words in ("Yes, by calculation", "blue lines first", "cut the red", "kerf of 0.15 mm is already"):
        assert words in opening
    assert "No: the" in section("overloaded", "brief")
    assert "Not checked" in section("watt", "brief") and "no kerf" in section("watt", "brief")
    assert '<span class="flag">--kerf</span>' in made("watt")[1]
    assert "to brake" in section("jansen", "brief")


@pytest.mark.parametrize("name", ["watt", "printed"])
def test_every_link_leads_somewhere(name, tmp_path):
    page = (made(name)[0].export(tmp_path / "kit") / "report.html").read_text("utf-8")
    links = re.findall('<a [^>]*href="(.*?)"', page)
    assert {"sheet-1.svg", "bed-1.3mf"} & set(links) and "#steps" in links
    for link in links:
        assert f'id="{link[1:]}"' in page if link[0] == "#" else (tmp_path / "kit" / link).is_file()


def test_the_list_has_everything_needed_and_nothing_else():
    def names(name):
        return set(re.findall('<th scope="row">(.*?)</th>', section(name, "bill")))

    assert {"sheet", "mounting screw", "wax", "motor", "hub", "hub screw"} <= names("yoke")
    assert not {"wax", "motor", "hub", "filament"} & names("watt")
    assert "nema17" in names("bolted") and not {"motor", "nema17-shaft"} & names("bolted")
    assert "filament" in names("printed") and "sheet" not in names("printed")


@pytest.mark.parametrize("name", KITS)
def test_each_step_has_a_picture(name):
    texts = section(name, "steps").split('<div class="step">')[1:]
    assert len(texts) > 3 and all("<use " in text for text in texts)


def test_a_reading_is_rounded_once():
    data = chart(Plot("key", "", "mm", np.arange(3.0), {"x": np.array([0, 37.846, 100])})).data
    assert (data["decimals"], data["curves"][0][1]) == (1, 37.846)


def test_no_peak_has_a_pins_letter():
    assert "speed factor" in made("yoke")[1] and "speed B" not in made("yoke")[1]


def test_a_chart_is_the_same_under_a_dark_style():
    from matplotlib import style

    def drawn():
        stream = io.BytesIO()
        cl.plot(DESIGNS["triple-crank"]()).savefig(stream, format="raw", dpi=40)
        return stream.getvalue()

    with style.context("dark_background"):
        dark = drawn()
    assert dark == drawn()


@pytest.fixture(scope="module", params=["chromium", "firefox-esr"])
def browser(request, tmp_path_factory):
    """A tab in dark mode."""
    program = shutil.which(request.param)
    if not program and not os.environ.get("CQ_LINKAGE_EVERY_TEST"):
        pytest.skip(f"needs Debian's {request.param}, which .ci/run installs")
    assert program, f"{request.param} is not on the PATH"
    if request.param == "chromium":
        from playwright.sync_api import sync_playwright

        with sync_playwright() as driver:
            yield driver.chromium.launch(executable_path=program).new_page(
                has_touch=True, color_scheme="dark"
            )
    else:
        from firefox import firefox

        with firefox(program, tmp_path_factory.mktemp("profile")) as tab:
            yield tab


@pytest.fixture
def phone(browser, tmp_path):
    def show(page):
        (tmp_path / "report.html").write_text(page, "utf-8")
        browser.set_viewport_size({"width": 320, "height": 640})
        browser.goto((tmp_path / "report.html").as_uri())
        return browser

    return show


def is_firefox(tab):
    return "Firefox" in tab.evaluate("navigator.userAgent")


BOXES = "all => all.map(each => each.getBoundingClientRect().toJSON())"
OUTSIDE = """all => all.filter(text => {
    const own = text.getBoundingClientRect(), page = text.ownerSVGElement.getBoundingClientRect();
    return own.width && (own.left < page.left - 2 || own.right > page.right + 2);
}).map(text => text.textContent)"""


def centre(tab, selector):
    box = tab.eval_on_selector_all(selector, BOXES)[0]
    return complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def put(tab, angle):
    tab.evaluate(f"go({angle})")


def swipe(tab, places, touch):
    if is_firefox(tab):
        tab.swipe(places, "touch" if touch else "mouse")
        return
    if not touch:
        tab.mouse.move(places[0].real, places[0].imag)
        tab.mouse.down()
        for at in places[1:]:
            tab.mouse.move(at.real, at.imag)
        tab.mouse.up()
        return
    screen = tab.context.new_cdp_session(tab)
    for n, at in enumerate(places):
        finger = [{"x": at.real, "y": at.imag}]
        screen.send(
            "Input.dispatchTouchEvent", {"type": "touchMove" if n else "touchStart", "touchPoints": finger}
        )
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


@pytest.mark.parametrize("touch", [False, True], ids=["mouse", "touch"])
@pytest.mark.parametrize("name", ["yoke", "watt", "boom"])
def test_the_input_is_dragged_in_the_picture(name, touch, phone):
    kit, page = made(name)
    tab, (low, high), places = phone(page), kit._build.mechanism.ends, []
    tab.evaluate("document.getElementById('motion').scrollIntoView()")
    angles = low + (high - low) * np.linspace(0.1, 0.8, 8)
    for angle in angles:
        put(tab, angle)
        places.append(centre(tab, "#grip"))
    put(tab, angles[0])
    scrolled = tab.evaluate("scrollY")
    swipe(tab, places, touch)
    assert tab.evaluate("angle") == pytest.approx(angles[-1], abs=0.03 * (high - low))
    assert tab.evaluate("scrollY") == scrolled


def test_on_a_plot_a_finger_scrolls_up_and_moves_the_crank_sideways(phone):
    tab = phone(made("yoke")[1])
    tab.evaluate("document.querySelector('#position svg').scrollIntoView({block: 'end'})")
    start, scrolled = centre(tab, "#position svg"), tab.evaluate("scrollY")
    swipe(tab, [start + 15 * n for n in range(6)], touch=True)
    angle = tab.evaluate("angle")
    assert angle > 200
    swipe(tab, [start + (0.2 - 1j) * n for n in (0, 3, 6, 12, 30, 60, 120)], touch=True)
    assert tab.evaluate("angle") == angle
    # A desktop Firefox does not scroll for a simulated finger.
    assert is_firefox(tab) or tab.evaluate("scrollY") > scrolled + 50


@pytest.mark.parametrize("name", ["yoke", "boom", "machined", "jansen", "spatial"])
def test_at_320_px_nothing_is_cut_off_and_every_label_can_be_read(name, phone):
    tab = phone(made(name)[1])
    assert tab.evaluate("document.documentElement.scrollWidth") <= 320
    size = "text => parseFloat(getComputedStyle(text).fontSize) * text.ownerSVGElement.getScreenCTM().a"
    assert min(tab.eval_on_selector_all("svg text", f"all => all.map({size})")) > 10.5
    assert tab.eval_on_selector_all(
        "figure", "all => all.every(each => each.scrollWidth <= each.clientWidth + 1)"
    )
    assert tab.eval_on_selector_all("#charts text, .pin text, .plates text", OUTSIDE) == []


def test_in_dark_mode_the_page_is_dark_and_the_pictures_keep_their_ink(phone):
    tab = phone(made("watt")[1])

    def lightness(selector, name):
        colour = tab.eval_on_selector(selector, f"each => getComputedStyle(each).{name}")
        return np.mean([float(part) for part in re.findall(r"[\d.]+", colour)[:3]])

    assert lightness("html", "backgroundColor") < 40 and lightness("#machine", "backgroundColor") < 40
    assert min(lightness(words, "color") for words in ("h1", ".note", "a", "#warnings li")) > 160
    assert lightness("#position svg", "backgroundColor") - lightness("#position text", "fill") > 140


def test_in_dark_mode_a_spatial_kits_pictures_keep_their_ink(phone):
    tab = phone(made("spatial")[1])
    assert "rgb(21, 24, 27)" in tab.evaluate("getComputedStyle(document.documentElement).backgroundColor")
    papers = tab.eval_on_selector_all(
        "figure > svg", "all => all.map(each => getComputedStyle(each).backgroundColor)"
    )
    assert len(papers) > 8
    assert min(float(part) for paper in papers for part in re.findall(r"[\d.]+", paper)) > 200


def test_no_pins_name_lies_on_another(phone):
    tab = phone(made("stages")[1])
    for angle in range(0, 360, 30):
        put(tab, angle)
        for a, b in itertools.combinations(tab.eval_on_selector_all(".pin text", BOXES), 2):
            assert abs(a["y"] - b["y"]) > 12 or min(a["right"], b["right"]) - max(a["x"], b["x"]) < 4


def test_a_rocking_crank_lies_on_its_mark_at_zero(phone):
    tab = phone(made("watt")[1])
    put(tab, 0)
    tip = tab.eval_on_selector(
        ".zero",
        "ray => { const at = ray.getPointAtLength(1e6).matrixTransform(ray.getScreenCTM()); return [at.x, at.y] }",
    )
    assert abs(complex(*tip) - centre(tab, "#grip")) < 1


def shown_by_a_kernel():
    from jupyter_client import KernelManager

    manager, shown = KernelManager(), []
    manager.kernel_spec.argv[0] = sys.executable
    manager.start_kernel()
    client = manager.client()
    client.start_channels()
    try:
        client.wait_for_ready(timeout=120)
        cells = "import cq_linkage as cl; design = cl.classic('hoeken'); design", "cl.Kit(design, load=2)"
        for cell in (*cells, "cl.plot(cl.TripleCrank(link=60, ground=30))"):
            reply = client.execute_interactive(cell, output_hook=shown.append, timeout=120)
            assert reply["content"]["status"] == "ok", reply["content"]
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    return [message["content"]["data"] for message in shown if message["msg_type"] == "execute_result"]


@pytest.mark.parametrize("browser", ["chromium"], indirect=True)
def test_a_live_kernel_shows_a_design_a_kit_and_a_chart(phone):
    design, kit, plot = shown_by_a_kernel()
    assert "<svg" in design["image/svg+xml"] and plot["image/png"].startswith("iVBOR")
    frame = phone(f'<meta charset="utf-8">{kit["text/html"]}').frame_locator("iframe")
    assert "kit.export" in frame.locator("#brief").inner_text()
    frame.locator("nav a[href='#steps']").click()
    assert frame.locator("#reading").inner_text() == "0.0°"


def test_a_spatial_kit_shares_the_opening_and_the_list():
    page = made("spatial")[1]
    assert (
        'href="sheet-1.svg"' in page and "Not checked" in page and "ball-M3" not in section("spatial", "bill")
    )
    assert page.count('<td class="count">4</td><th scope="row">foot</th>') == 1


@pytest.mark.parametrize("name", [*KITS, "rail", "wall", "spatial"])
def test_the_steps_name_each_part_to_buy_or_make_and_no_other(name):
    words = re.sub("<svg.*?</svg>|<[^>]*>", " ", section(name, "steps"), flags=re.S)
    named = set(re.findall(r"\w[\w.-]*\w|\w", words))
    for part, _, source, _ in bill(made(name)[0]._build.counted, made(name)[0].shop):
        assert (part in named) != (source == INCLUDED), part


def test_a_preparation_shows_only_its_own_plates_with_any_rail():
    build = made("rail")[0]._build
    picture = Picture(build)
    shown = {
        step.title: {picture.shapes[n].name for n, _, faded in step.picture.shapes if not faded}
        for step in steps(build, picture)[1:]
    }
    assert shown["Fit the rails"] == {"frame", "carriage S1"}
    assert shown["Press the bearings in"] == {"coupler", "rocker"}
    assert not re.search(r"on frame: [^<]*\bframe", section("rail", "steps"))


def test_the_collars_of_bearings_in_a_thin_plate_are_named():
    build = cl.Kit(hoeken(4), replace(cl.Shop.load("machined"), thickness=5))._build
    (step,) = (step for step in steps(build, Picture(build)) if step.title == "Press the bearings in")
    assert all(line.endswith("under each flange") for line in step.parts)


def test_the_opening_suits_the_drive_and_knows_a_walker():
    assert "it walks on 4 feet" in section("walker", "brief")
    assert "Not needed: it has no drive" in section("undriven", "brief")
    assert "takes a nema17" in section("bolted", "brief")
    assert "stop and reverse" in section("reversing", "brief")
    assert "Reversing geared motor" in section("reversing", "bill")
    assert "revers" not in (section("yoke", "brief") + section("yoke", "bill")).lower()


@pytest.mark.parametrize("name", ["jansen", "printed", "machined"])
def test_a_steps_picture_has_a_key_to_the_plates_that_it_joins(name):
    plates, keyed = set(made(name)[0].figures["levels"]), set()
    for step in section(name, "steps").split('<div class="step">')[2:-1]:
        title, key = re.search("<h3>(.*?)</h3>", step)[1], re.findall("</svg>([^<]*)</span>", step)
        named = set(re.split(", | and ", ", ".join(key)))
        assert plates.intersection(re.split(",? ", title)) <= named
        keyed |= named
    assert keyed == plates


def test_a_flat_back_needs_no_room_behind_it():
    assert "clear behind" not in mounting(cl.Kit(kit_of("boom").design, cl.Shop.load("printed"))._build.stack)
    assert "clear behind" in mounting(made("printed")[0]._build.stack)


def test_a_walkers_first_bay_stands_out():
    shapes = re.findall('<g data-link="[^>]*?( class="faded")?><title>(.*?)<', section("walker", "motion"))
    pale, bold = ({name for faded, name in shapes if bool(faded) == wanted} for wanted in (True, False))
    assert in_bay("foot", 1) in pale and pale <= {in_bay(name, 1) for name in bold}


def test_answers_that_meet_their_poses_show_no_rounding_noise(run, tmp_path):
    run(f"poses 0,0,0 -8,25,25 -45,45,80 --pivots-in -80 -90 80 0 --drive none -o {tmp_path}/kit")
    table = (tmp_path / "kit/report.html").read_text("utf-8").split('id="answers"')[1].split("</table>")[0]
    assert set(re.findall(r"</th><td>4</td><td>(.*?)</td>", table)) == {"0"}


@pytest.mark.parametrize(
    ("design", "duty", "omitted"),
    [
        (lambda: hoeken(4), cl.Duty(rpm=30), "a working load"),
        (lambda: hoeken(4), cl.Duty(load=1), None),
        (lambda: hoeken(4), cl.Duty(gravity=(0, -9.81), masses={"F": 0.1}), None),
        (lambda: made("walker")[0].design, cl.Duty(load=0.1), "its own weight on its feet"),
        (lambda: made("walker")[0].design, cl.Duty(loads=[cl.Load("F", 0.1, direction=90)]), None),
    ],
)
def test_the_verdict_and_the_motor_say_when_the_chief_load_is_left_out(design, duty, omitted):
    page = report_page(cl.Kit(design(), cl.Shop(drive="d-shaft-5"), duty=duty)._build)
    assert ("Yes, by calculation" in page) == ("Choose one that gives" in page) == (not omitted)
    assert (f"Not checked under {omitted}" in page) == bool(omitted)
    # In the opening, and in the shopping list.
    assert page.count(f"and more under {omitted}") == 2 * bool(omitted)


@pytest.mark.parametrize(
    ("name", "said", "unsaid"), [("rail", "frame", "your wall"), ("wall", "your wall", "frame")]
)
def test_the_picture_calls_a_wall_a_wall(name, said, unsaid):
    legend = " ".join(words for _, words in Picture(made(name)[0]._build).legend)
    assert said in legend
    assert unsaid not in legend
