"""An input at its stated limit of size is read, and one just past it gets a line that names the limit."""

import ezdxf
import numpy as np
import pytest

import cq_linkage as cl
from cq_linkage.finding.targets import path_target


def svg(folder, body):
    path = folder / "a.svg"
    path.write_text(f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100">{body}</svg>')
    return path_target(path)


def drawn(folder, tag, points):
    return svg(folder, f'<{tag} points="{" ".join(f"{at.real:.6f},{at.imag:.6f}" for at in points)}"/>')


def zigzag(count):
    return np.linspace(0, 100, count) + 0.05j * (np.arange(count) % 2)


def open_corners(folder, count):
    return drawn(folder, "polyline", zigzag(count))


def closed_corners(folder, count):
    return drawn(folder, "polygon", [*zigzag(count - 1), 50 + 50j])


def path_numbers(folder, count):
    return drawn(folder, "polygon", 40 * np.exp(1j * np.linspace(0, 6.28, (count + 1) // 2)))


def groups(folder, count):
    return svg(folder, "<g>" * count + '<circle r="20"/>' + "</g>" * count)


def blocks(folder, count):
    document = ezdxf.new(units=4)
    inside = document.modelspace()
    for n in range(count):
        inside.add_blockref(f"block{n}", (0, 0))
        inside = document.blocks.new(f"block{n}")
    inside.add_circle((0, 0), 20)
    document.saveas(folder / "a.dxf")
    return path_target(folder / "a.dxf")


def shop_lines(folder, count):
    (folder / "shop.toml").write_text("thickness = 3\n" + "# a note\n" * (count - 1))
    return cl.Shop.load(folder / "shop.toml")


def masses(folder, count):
    (folder / "duty.toml").write_text("[masses]\n" + "".join(f"A{n} = 1\n" for n in range(count)))
    return cl.Duty.read(folder / "duty.toml")


def phases(folder, count):
    return cl.FourBar(ground=100, crank=24, coupler=100, rocker=110).repeated(phases=range(count))


@pytest.mark.parametrize(
    ("read", "limit"),
    [
        (open_corners, 5000),
        (closed_corners, 5000),
        (path_numbers, 100_000),
        (groups, 64),
        (blocks, 64),
        (shop_lines, 2000),
        (masses, 3000),
        (phases, 24),
    ],
)
def test_the_limit_is_where_the_manual_says(tmp_path, read, limit):
    assert read(tmp_path, limit)
    with pytest.raises(cl.InputError) as refusal:
        read(tmp_path, limit + 1)
    (line,) = str(refusal.value).splitlines()
    assert f" {limit} " in line.replace(",", "")
