import gzip

import bpy
import numpy as np
import pytest
from commands import command
from scenes import addon, area, tools

SQUARE = '<rect width="10" height="10" {}/>'
RING = 'd="M0 0h20v20h-20z M5 5h10v10h-10z"'
# In square millimetres.
DRAWINGS = {
    '<path d="M0 0h20v20h-20z"/><path d="M10 0v20h20v-20z"/>': 600,
    '<rect width="24" height="24" fill="none"/>' + SQUARE.format(""): 100,
    f'<path {RING} fill-rule="evenodd"/>': 300,
    f"<path {RING}/>": 400,
    f"<style>g > .a {{fill-rule: evenodd}} #b {{fill: none !important}}</style>"
    f'<g><path class="a" {RING}/></g><rect id="b" style="fill: red" width="50" height="50"/>': 300,
    '<path d="M0 30a1 1 0 0 1 40 0z"/>': 200 * np.pi,
    '<g style="display:none"><rect width="50" height="50"/>'
    '</g><g visibility="hidden"><rect width="30" height="30"/>'
    + SQUARE.format('visibility="visible"')
    + "</g>": 100,
    "<defs>"
    + SQUARE.format('id="a"')
    + '</defs><use href="#a"/><a><use xlink:href="#a" x="20"/></a>': 200,
    '<symbol id="s" viewBox="0 0 1 1"><rect width="2" height="2"/>'
    '</symbol><use href="#s" width="20" height="30"/>': 500,
    '<clipPath id="c"><rect width="5" height="50"/></clipPath>'
    + SQUARE.format('clip-path="url(#c)"'): 50,
    '<clipPath id="c" clipPathUnits="objectBoundingBox"><circle cx=".5" cy=".5" r=".5"/></clipPath>'
    + SQUARE.format('x="9" transform="scale(2)" clip-path="url(#c)"'): 100 * np.pi,
    '<g transform="translate(50 50) rotate(30) skewX(20) scale(-2 1)">'
    + SQUARE.format("")
    + "</g>": 200,
    SQUARE.format('style="transform: translate(95%, 6em)"'): 20,
    '<rect x="90" width="50%" height="10%"/><circle cx="50" cy="50" r="9" opacity="0"/>': 100,
    '<rect width="20" height="20" rx="5"/><polygon points="30,0 40,0 40,10 5"/>': 350 + 25 * np.pi,
}


def svg(body, size='width="100mm" height="100mm" viewBox="0 0 100 100"'):
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return f"<svg {spaces} {size}>{body}</svg>"


def filled(folder, data, *options):
    """The area and the width in millimetres, and what was printed."""
    (folder / "in.svg").write_bytes(data if isinstance(data, bytes) else data.encode())
    status, text = command("fill", folder / "in.svg", folder / "out.stl", *options)
    assert status == 0
    vertices, triangles = addon("files.reading").read_file(str(folder / "out.stl")).solid
    a, b, c = 1000 * vertices[triangles].swapaxes(0, 1)
    return np.cross(b - a, c - a)[:, 2].sum() / 2, 1000 * np.ptp(vertices[:, 0]), text


def rendered_area(folder, text):
    resvg = pytest.importorskip("resvg_py")
    (folder / "seen.png").write_bytes(bytes(resvg.svg_to_bytes(svg_string=text, width=500, dpi=96)))
    return 1e4 * np.array(bpy.data.images.load(str(folder / "seen.png")).pixels)[3::4].mean()


@pytest.mark.parametrize("number", range(len(DRAWINGS)))
def test_what_is_painted(tmp_path, number):
    body, wanted = list(DRAWINGS.items())[number]
    assert filled(tmp_path, svg(body))[0] == pytest.approx(wanted, rel=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_random_drawings_agree_with_a_renderer(tmp_path, seed):
    random = np.random.default_rng(seed)

    def path(extra):
        steps = [
            "M{} {}",
            "C{} {} {} {} {} {}",
            "A{} {} {} 1 0 {} {}",
            "Q{} {} {} {}",
            "T{} {}",
            "Z",
        ]
        data = "".join(step.format(*random.integers(5, 95, 6)) for step in steps)
        rule, join = random.choice(["evenodd", "nonzero"]), random.choice(["round", "miter"])
        return f'<path d="{data}" fill-rule="{rule}" stroke-linejoin="{join}" {extra}/>'

    text = svg(
        f'<clipPath id="c">{path("")}</clipPath>'
        + path('clip-path="url(#c)" transform="rotate(9)"')
        + path('fill="none" stroke="red" stroke-width="3"')
        + path('transform="scale(.5 .7)"')
    )
    assert filled(tmp_path, text, "--strokes")[0] == pytest.approx(
        rendered_area(tmp_path, text), rel=5e-3
    )


@pytest.mark.parametrize(
    ("size", "width"),
    [
        ('width="4in" height="4in" viewBox="0 0 40 40"', 25.4),
        ('width="2cm" height="9cm" viewBox="0 0 20 20"', 10),
        ('width="72pt" viewBox="0 0 10 10"', 25.4),
        ('width="100%" viewBox="0,0,96,96"', 254 / 96),
        ("", 254 / 96),
    ],
)
def test_units(tmp_path, size, width):
    assert filled(tmp_path, svg(SQUARE.format(""), size))[1] == pytest.approx(width, rel=1e-5)


@pytest.mark.parametrize("encoding", ["shift_jis", "utf-16", "gb18030", "utf-8-sig"])
def test_encodings_and_compression(tmp_path, encoding):
    head = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>'
    data = (head + svg("<title>図面</title>" + SQUARE.format(""))).encode(encoding)
    assert [filled(tmp_path, own)[0] for own in (data, gzip.compress(data))] == pytest.approx(
        [100] * 2, rel=1e-4
    )


@pytest.mark.parametrize("gap", [1e-3, 1e-4, 2e-5])
def test_a_speck_where_three_shapes_almost_meet_costs_no_face(tmp_path, gap):
    corners = [
        f"10,10 90,10 {50 + gap},40",
        f"90,10 50,90 50,{40 + gap}",
        f"50,90 10,10 {50 - gap},40",
    ]
    rim = '<path d="M10 10H90L50 90Z M20 15L50 70L80 15Z"/>'
    body = rim + "".join(f'<polygon points="{own}"/>' for own in corners)
    assert filled(tmp_path, svg(body))[0] == pytest.approx(3200, rel=1e-4)


def test_what_is_not_read_is_named(tmp_path):
    body = '<text>A</text><image href="a.png"/><mask id="m"/>' + SQUARE.format(
        'mask="url(#m)" stroke="red"'
    )
    text = filled(tmp_path, svg(body))[2]
    assert all(word in text for word in ("1 text", "1 image", "1 mask", "strokes of 1 shape"))


def test_mere_lines_are_filled_between(tmp_path):
    lines = '<path d="M0 5h20M0 15h20M5 0v20M15 0v20" fill="none" stroke="black"/>'
    assert filled(tmp_path, svg(lines))[0] == pytest.approx(100, rel=1e-4)
    assert filled(tmp_path, svg(lines), "--strokes")[0] == pytest.approx(76, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<svg><path", "well-formed"),
        ("<html/>", "not an SVG"),
        (svg("<text>A</text>"), "converted"),
    ],
)
def test_bad_drawings(tmp_path, capfd, text, cause):
    (tmp_path / "in.svg").write_text(text, encoding="utf-8")
    assert command("fill", tmp_path / "in.svg", tmp_path / "out.stl")[0] == 2
    assert cause in capfd.readouterr().err
    assert not (tmp_path / "out.stl").exists()


def test_importing_in_the_scenes_unit(tmp_path):
    (tmp_path / "Logo.svg").write_text(
        svg(f'<path {RING} fill-rule="evenodd" fill="red"/>'), encoding="utf-8"
    )
    bpy.context.scene.unit_settings.scale_length = 0.001
    tools.import_svg(filepath=str(tmp_path / "Logo.svg"))
    logo = bpy.context.object
    assert (logo.name, area(logo)) == ("Logo", pytest.approx(300, rel=1e-4))
    assert logo.data.color_attributes[0].data[0].color[:3] == pytest.approx((1, 0, 0))
    tools.import_svg(filepath=str(tmp_path / "Logo.svg"), keep="CURVES")
    assert [own.use_cyclic_u for own in bpy.context.object.data.splines] == [True, True]
