"""Nothing overlaps, and everything lies on a standard sheet at a standard scale."""

import itertools

import pytest
import shapely

import camcore
from camcore_exports.drawing.marks import Text
from support.designs import design
from support.drawing_cases import CASES, sized
from support.random_designs import random_table
from support.sheets import case, lettering_box, outline, overlaps, read

PAPER = {
    "A4": (297, 210),
    "A3": (420, 297),
    "A2": (594, 420),
    "ANSI A": (279.4, 215.9),
    "ANSI B": (431.8, 279.4),
    "ANSI C": (558.8, 431.8),
}
pytestmark = pytest.mark.filterwarnings("ignore:Glyph .* missing")


def hull(drawing, *layers):
    shapes = [outline(e, 0.1 / drawing.sheets.unit) for name in layers for e in drawing.on(name)]
    return shapely.GeometryCollection(shapes).convex_hull


@pytest.mark.parametrize("name", CASES)
def test_no_text_touches_another_or_a_line(name):
    assert overlaps(case(name)) == []


def test_that_check_sees_an_overlap():
    drawing = read(design())
    origin = drawing.sheets.origin
    drawing.sheets.pages[0] += [Text("NOTES", text, origin) for text in ("one", "two")]
    assert {("one", "two"), ("one", "a line on CENTRE")} <= set(overlaps(drawing))


@pytest.mark.parametrize("name", CASES)
def test_views_diagrams_and_tables_keep_apart_inside_the_frame(name):
    drawing = case(name)
    face = hull(drawing, "PROFILE", "OUTLINE", "PITCH-CURVE", "FOLLOWER")
    views = [face, hull(drawing, "HATCH"), hull(drawing, "BAND-MAGNIFIED-UPPER")]
    assert not any(a.intersects(b) for a, b in itertools.combinations(views, 2))
    ruled = [
        outline(e, 1) for e in drawing.on("GRID") + drawing.on("FRAME") if e.dxftype() != "TEXT"
    ]
    dimensions = [e for e in drawing.on("DIMENSIONS") if "TEXT" not in e.dxftype()]
    views += [outline(entity, 0.1 / drawing.sheets.unit) for entity in dimensions]
    assert not shapely.STRtree(ruled).query(views, "intersects").size
    frames = [e for e in drawing.on("FRAME") if e.dxftype() == "LWPOLYLINE" and e.closed]
    assert len(frames) == len(drawing.sheets.pages)
    inside = shapely.union_all([outline(frame, 1).envelope for frame in frames])
    texts = [lettering_box(text) for text in drawing.texts if text.dxf.layer != "FRAME"]
    assert shapely.contains(inside, [*views, *texts]).all()


@pytest.mark.parametrize(
    ("name", "sheet", "scale", "pages"),
    [
        ("toleranced", "A3", "1:1", 1),
        ("10 mm", "A3", "10:1", 1),
        ("1 m", "A3", "1:10", 1),
        ("inches", "ANSI B", "1:1", 1),
        ("twenty segments", "A3", "1:1", 1),
        ("groove", "A2", "1:1", 1),
        ("200 segments", "A2", "1:1", 1),
        ("A4", "A4", "1:2", 2),
        ("ANSI A", "ANSI A", "1:1", 2),
    ],
)
def test_a_layout_prints_each_sheet_at_the_scale_that_it_states(name, sheet, scale, pages):
    drawing = case(name)
    assert {sheet, scale, f"{pages} / {pages}"} <= set(drawing.said)
    on_paper, true = map(float, scale.split(":"))
    millimetres = 25.4 if drawing.part.units == "in" else 1
    for number in range(1, pages + 1):
        layout = drawing.document.layouts.get(f"Sheet {number}")
        assert (layout.dxf.paper_width, layout.dxf.paper_height) == pytest.approx(PAPER[sheet])
        port = layout.viewports()[-1].dxf
        assert port.height / port.view_height / millimetres == pytest.approx(on_paper / true)


@pytest.mark.parametrize("name", ["toleranced", "10 mm", "1 m", "inches", "groove", "conjugate"])
def test_no_two_leaders_cross(name):
    lines = [e for e in case(name).on("DIMENSIONS") if e.dxftype() == "LWPOLYLINE" and len(e) == 3]
    assert len(lines) >= 6
    assert shapely.MultiLineString([line.get_points("xy") for line in lines]).is_simple


def test_a_long_table_loses_no_row():
    rows = [row for row in case("200 segments").rows(8) if row[0].isdigit()]
    assert sorted(int(row[0]) for row in rows) == list(range(1, 201))


@pytest.mark.parametrize("seed", range(100, 108))
def test_a_random_design_is_drawn_without_overlaps(seed, tmp_path):
    made = camcore.Design(**random_table(seed, tmp_path))
    if not camcore.analyse(made).summary.ok:
        made = sized(seed / 50)
    assert overlaps(read(made, "b" if made.cam.type == "conjugate" else None)) == []


def test_a_title_block_that_outgrows_its_sheet_is_refused():
    block = dict.fromkeys(("revision", "date", "hardness"), "W" * 200)
    with pytest.raises(camcore.InputError, match=r"drawing.sheet: .* do not fit on A4"):
        read(design(drawing=block | {"sheet": "A4"}))
