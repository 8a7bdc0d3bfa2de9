"""Choosing the sheet and the scale, and finding everything a place.

A sheet is ruled into columns. The views take the top of the first few, the title block the foot
of the last, and panels fill the rest. What does not fit goes on to further sheets.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from camcore.errors import InputError
from camcore.model import Model
from camcore.part.part import Part
from camcore.units import Units
from camcore_exports.drawing import diagrams, schedules
from camcore_exports.drawing.board import Board
from camcore_exports.drawing.face import RING_GAP, RING_TEXT, face_view
from camcore_exports.drawing.lettering import one_line
from camcore_exports.drawing.marks import Box, Mark, bounds, moved
from camcore_exports.drawing.panels import Panel, Table, numbered
from camcore_exports.drawing.paper import GUTTER, PAPERS, Paper, border, scales, title_block
from camcore_exports.drawing.section import section_view
from camcore_exports.drawing.subject import Subject

_AUTOMATIC = {"mm": ("A3", "A2"), "in": ("ANSI B", "ANSI C")}
_AMPLE, _LEAST = 90.0, 55.0  # diameters of the face view: as good as any, and still worth a try
_BETWEEN_VIEWS = 6.0
_SCALES_TRIED = 6
_FEWEST_ROWS = 5  # in a piece of a table


@dataclass(frozen=True)
class Sheets:
    """A finished drawing."""

    title: str
    paper: Paper
    units: Units
    scale: float
    origin: complex  # the cam's centre, on the first page
    pages: list[list[Mark]]

    @property
    def unit(self) -> float:
        return self.paper.unit(self.scale, self.units)


@dataclass
class _Column:
    page: int
    left: float
    top: float  # of the room that is left
    bottom: float
    contents: list[tuple[Panel | Table, float]] = field(default_factory=list)
    foot: Panel | None = None  # below `bottom`

    @property
    def room(self) -> float:
        return self.top - self.bottom

    def add(self, item: Panel | Table) -> None:
        self.contents.append((item, self.top))
        self.top -= item.height + GUTTER


@dataclass(frozen=True)
class _Plan:
    paper: Paper
    scale: float
    diameter: float  # of the face view
    views: tuple[Board, Board]
    boxes: tuple[Box, Box]
    span: int  # the columns under the views
    columns: list[_Column]

    @property
    def clashes(self) -> int:
        return sum(view.clashes for view in self.views)

    @property
    def pages(self) -> int:
        return self.columns[-1].page + 1


def lay_out(model: Model, part: Part) -> Sheets:
    """The smallest sheet that holds it all at an ample size, or else the best that can be had."""
    subject, asked = Subject(model, part), model.design.drawing.sheet
    names = _AUTOMATIC[part.units] if asked == "auto" else (asked,)
    tables, plans = schedules.tables(subject), []
    for paper in (paper for paper in PAPERS if paper.name in names):
        for plan in _plans(subject, paper, tables):
            if plan.diameter >= _AMPLE and plan.pages == 1 and not plan.clashes:
                return _finish(subject, plan)
            plans.append(plan)
    if not plans:
        raise InputError(
            "drawing.sheet: the views, their dimensions and the title block do not fit on "
            f"{names[-1]}. Choose a larger sheet, or shorten the entries in [drawing]."
        )

    def faults(plan: _Plan) -> tuple[float, ...]:
        return plan.clashes, plan.diameter < _LEAST, plan.pages, -plan.diameter

    return _finish(subject, min(plans, key=faults))


def _plans(subject: Subject, paper: Paper, tables: list[Table]) -> Iterator[_Plan]:
    """A plan for each scale at which the views fit, from the largest down."""
    room, frame, hub = paper.column_width, paper.frame, subject.part.hub
    plots = [diagrams.displacement(subject, room), diagrams.error_envelope(subject, room)]
    bands = [diagrams.magnified_band(subject, room, size) for size in diagrams.BAND_VIEWS]
    notes = numbered("NOTES", schedules.notes(subject), room)
    tall = (frame.size.imag - 2 * (GUTTER + RING_GAP + RING_TEXT)) / (2 * subject.reach)
    long = frame.size.real / 2 / (subject.part.cam.thickness + (hub.length if hub else 0))
    fitting = [s for s in scales(subject.units) if paper.unit(s, subject.units) < min(tall, long)]
    found = False
    for scale in fitting[:_SCALES_TRIED]:
        unit = paper.unit(scale, subject.units)
        diameter = 2 * subject.reach * unit
        if found and diameter < _LEAST:
            return
        views = face_view(subject, unit, paper.looking), section_view(subject, unit, paper.looking)
        boxes = bounds(views[0].marks), bounds(views[1].marks)
        wide = boxes[0].size.real + _BETWEEN_VIEWS + boxes[1].size.real + 2 * GUTTER
        high = max(box.high.imag for box in boxes) - min(box.low.imag for box in boxes)
        span = max(2, math.ceil(wide / (room + 2 * GUTTER)))
        title, options = title_block(subject, paper, scale, "").height, []
        for band in bands:
            columns = _columns(paper, 0, title)
            for column in columns[:span]:
                column.top -= high + GUTTER
            if span <= paper.columns and all(column.room > -GUTTER for column in columns):
                _fill(columns, [*plots, band], notes, tables, paper, title)
                options.append(_Plan(paper, scale, diameter, views, boxes, span, columns))
        if options:
            found = True
            yield min(options, key=lambda plan: plan.pages)


def _columns(paper: Paper, page: int, title: float) -> list[_Column]:
    top, bottom = paper.frame.high.imag - GUTTER, paper.frame.low.imag + GUTTER
    columns = [_Column(page, paper.column_start(n), top, bottom) for n in range(paper.columns)]
    columns[-1].bottom += title
    return columns


def _fill(
    columns: list[_Column],
    panels: list[Panel],
    notes: Panel,
    tables: list[Table],
    paper: Paper,
    title: float,
) -> None:
    """Notes go over the title block, diagrams from the left, and tables from the right."""

    def onwards() -> Iterator[_Column]:
        yield from list(columns)
        while True:
            columns.extend(more := _columns(paper, columns[-1].page + 1, title))
            yield from more

    if (last := columns[-1]).room >= notes.height:
        last.foot = notes
        last.bottom += notes.height + GUTTER
    for panel in panels if last.foot else [*panels, notes]:
        next(column for column in onwards() if column.room >= panel.height).add(panel)
    for table in tables:
        order = [*columns[: paper.columns][::-1], *columns[paper.columns :]]
        if whole := next((column for column in order if column.room >= table.height), None):
            whole.add(table)
            continue
        for column in onwards():
            head, rest = table.split(column.room)
            if len(head.rows) >= _FEWEST_ROWS or not rest.rows:
                column.add(head)
                table = rest
            if not table.rows:
                break


def _finish(subject: Subject, plan: _Plan) -> Sheets:
    paper, count = plan.paper, plan.pages
    pages = [border(paper) for _ in range(count)]
    for number, marks in enumerate(pages, 1):
        block = title_block(subject, paper, plan.scale, f"{number} / {count}")
        left = paper.column_start(paper.columns - 1) - GUTTER
        marks += moved(block.marks, complex(left, paper.frame.low.imag + block.height))

    # The panels under the views sink to the foot of the sheet, and the views share what that frees.
    sink = min(column.room + GUTTER for column in plan.columns[: plan.span])
    for number, column in enumerate(plan.columns):
        for item, top in column.contents:
            panel = item.panel(paper.column_width) if isinstance(item, Table) else item
            corner = complex(column.left, top - sink * (number < plan.span))
            pages[column.page] += moved(panel.marks, corner)
        if column.foot:
            pages[0] += moved(column.foot.marks, complex(column.left, column.bottom - GUTTER))
    face, section = plan.boxes
    spare = plan.span * (paper.column_width + 2 * GUTTER) - face.size.real - section.size.real
    between = max(_BETWEEN_VIEWS, min(spare / 3, spare - 2 * GUTTER))
    origin = complex(
        paper.frame.low.real + (spare - between) / 2 - face.low.real,
        paper.frame.high.imag - GUTTER - sink / 2 - max(face.high.imag, section.high.imag),
    )
    pages[0] += moved(plan.views[0].marks, origin)
    pages[0] += moved(plan.views[1].marks, origin + face.high.real + between - section.low.real)
    title = one_line(subject.model.name_of(subject.part))
    return Sheets(title, paper, subject.units, plan.scale, origin, pages)
