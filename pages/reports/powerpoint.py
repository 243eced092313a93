"""Views as a PowerPoint file: a slide each, with editable text and the charts as pictures."""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import plotly.graph_objects as go
from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.lang import MSO_LANGUAGE_ID
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Inches, Pt

from core.model.message import joined, msg
from pages.reports.sections import Section, hand_edits, on_white, sources
from pages.ui import cells
from pages.ui.charts.chart import text_width_px
from pages.ui.language import tr

Columns = Mapping[str, Sequence[object]]

# All lengths are in inches.
_SLIDE_WIDTH, _SLIDE_HEIGHT, _MARGIN, _GAP, _ROW = 13.333, 7.5, 0.5, 0.15, 0.29
_WIDTH = _SLIDE_WIDTH - 2 * _MARGIN
_WIDEST_BESIDE_A_CHART, _ROWS_UNDER_A_CHART = 7.0, 4
# At this scale a chart's labels come out at about 12 points.
_CHART_PX_PER_INCH = 80
_INK, _GREY, _AMBER = "1D232B", "505965", "9A5B00"
_TITLE_ONLY = 5


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def lengths(self) -> list[Inches]:
        return [Inches(length) for length in self]


@dataclass(frozen=True)
class _Plan:
    """What a slide holds, and where."""

    sentence: tuple[str, Box]
    numbers: list[tuple[tuple[str, str, str], Box]]
    charts: list[tuple[go.Figure, Box]]
    table: tuple[Columns, Box] | None
    caveat: tuple[str, Box]


def _items(part: Section, kind: str) -> list[Any]:
    return [content for found, content in part.shown.items if found == kind]


def _width(text: str, size_pt: float) -> float:
    return text_width_px(tr(text)) * size_pt / 12.5 / 72


def _height(text: str, size_pt: float) -> float:
    return -(-_width(text, size_pt) // (_WIDTH - 0.2)) * size_pt * 1.25 / 72


def _column_widths(columns: Columns) -> list[float]:
    """A heading, which is bold, may take two lines but not break a word."""
    widths = []
    for name, column in columns.items():
        words = re.findall(r"[A-Za-z]+", tr(name))
        heading = max([0.6 * _width(name, 11), *(_width(word, 13) for word in words)])
        widest = max(heading, *(_width(text, 11) for text in cells.texts(column[:20])), 0.3)
        widths.append(min(widest, 3.0) + 0.3)
    return widths


def _plan(part: Section) -> _Plan:
    sentence = joined(_items(part, "text"), " ")
    caveat = joined([*_items(part, "caveat"), part.shown.unfinished], " ")
    said = Box(_MARGIN, 1.0, _WIDTH, _height(sentence, 17))
    foot_height = _height(caveat, 11)
    foot = Box(_MARGIN, _SLIDE_HEIGHT - 0.25 - foot_height, _WIDTH, foot_height)
    top, numbers = (
        said.top + said.height + _GAP,
        [n for row in _items(part, "numbers") for n in row],
    )
    boxes = _across(Box(_MARGIN, top, _WIDTH, 0.85), len(numbers))
    top += 0.9 * bool(numbers)
    area, figures = Box(_MARGIN, top, _WIDTH, foot.top - top - 0.1), _items(part, "chart")
    table = None
    for columns in _items(part, "table")[:1]:
        width, box = min(sum(_column_widths(columns)), _WIDTH), area
        if figures and width <= _WIDEST_BESIDE_A_CHART:
            area = area._replace(width=_WIDTH - width - _GAP)
            box = box._replace(left=_MARGIN + _WIDTH - width)
        elif figures:
            height = _ROW * (min(cells.row_count(columns), _ROWS_UNDER_A_CHART) + 2.6)
            area = area._replace(height=area.height - height)
            box = box._replace(top=area.top + area.height, height=height)
        table = columns, box._replace(width=width)
    return _Plan(
        (sentence, said),
        list(zip(numbers, boxes, strict=True)),
        list(zip(figures, _across(area, len(figures)), strict=True)),
        table,
        (caveat, foot),
    )


def _across(area: Box, count: int) -> list[Box]:
    width = area.width / max(count, 1)
    return [area._replace(left=area.left + k * width, width=width) for k in range(count)]


def charts_to_draw(sections: Sequence[Section]) -> list[str]:
    """Every chart as Plotly's JSON, in order and at its size on its slide."""
    return [
        on_white(
            figure,
            width=round(box.width * _CHART_PX_PER_INCH),
            height=round(box.height * _CHART_PX_PER_INCH),
        )
        for part in sections
        for figure, box in _plan(part).charts
    ]


def as_pptx(title: str, sections: Sequence[Section], pictures: Sequence[bytes]) -> bytes:
    """`pictures` are `charts_to_draw` as PNG files."""
    deck, unused = Presentation(), iter(pictures)
    deck.slide_width, deck.slide_height = Inches(_SLIDE_WIDTH), Inches(_SLIDE_HEIGHT)
    about = deck.core_properties
    about.title, about.author, about.last_modified_by, about.comments = tr(title)[:255], "", "", ""
    layout = deck.slide_layouts[_TITLE_ONLY]
    for other in [other for other in deck.slide_layouts if other != layout]:
        deck.slide_layouts.remove(other)
    heading: Any = layout.placeholders[0]
    heading.left, heading.top, heading.width, heading.height = Box(
        _MARGIN, 0.2, _WIDTH, 0.8
    ).lengths
    for part in sections:
        slide: Any = deck.slides.add_slide(layout)
        plan, size_pt = _plan(part), 26 if _width(part.title, 26) < _WIDTH - 1 else 18
        _write(slide.shapes.title.text_frame, [(part.title, size_pt, _INK)], bold=0)
        _add_text(slide, plan.sentence[1], [(plan.sentence[0], 17, _INK)])
        for (label, value, note), box in plan.numbers:
            _add_text(slide, box, [(label, 12, _GREY), (value, 20, _INK), (note, 11, _GREY)], 1)
        for _, box in plan.charts:
            slide.shapes.add_picture(io.BytesIO(next(unused)), *box.lengths)
        if plan.table:
            _add_table(slide, *plan.table)
        _add_text(slide, plan.caveat[1], [(plan.caveat[0], 11, _AMBER)])
        _write(slide.notes_slide.notes_text_frame, [(line, 12, _INK) for line in _notes(part)])
    deck.save(file := io.BytesIO())
    return file.getvalue()


def _write(frame: Any, lines: Sequence[tuple[str, float, str]], bold: int | None = None) -> None:
    """A paragraph for each text, size and colour. `bold` is the index of the one in bold."""
    frame.word_wrap = True
    for index, (text, size_pt, colour) in enumerate(lines):
        paragraph = frame.add_paragraph() if index else frame.paragraphs[0]
        paragraph.alignment, run = PP_ALIGN.LEFT, paragraph.add_run()
        run.text = tr(text).encode(errors="replace").decode()
        run.font.size, run.font.bold = Pt(size_pt), index == bold
        run.font.color.rgb = RGBColor(*bytes.fromhex(colour))
        # Office chooses its Japanese font by this, and would otherwise take a Chinese one.
        if any(letter >= "\u3000" for letter in run.text):
            run.font.language_id = MSO_LANGUAGE_ID.JAPANESE


def _add_text(
    slide: Any, box: Box, lines: Sequence[tuple[str, float, str]], bold: int | None = None
) -> None:
    if any(text for text, _, _ in lines):
        frame = slide.shapes.add_textbox(*box.lengths).text_frame
        frame.margin_top = frame.margin_bottom = 0
        _write(frame, lines, bold)


def _add_table(slide: Any, columns: Columns, box: Box) -> None:
    """As many rows and columns as its box holds, with a line that says so if that is not all."""
    count, widths = cells.row_count(columns), _column_widths(columns)
    rows = min(count, int(box.height / _ROW - 2.5))
    while sum(widths) > box.width + 0.01:
        widths.pop()
    box = box._replace(height=_ROW * (rows + 1.6))
    table = slide.shapes.add_table(rows + 1, len(widths), *box.lengths).table
    for place, (width, (name, column)) in enumerate(zip(widths, columns.items(), strict=False)):
        table.columns[place].width, is_number = Inches(width), cells.holds_numbers(column)
        for row, text in enumerate([name, *cells.texts(column)[:rows]]):
            cell = table.cell(row, place)
            cell.margin_top, cell.margin_bottom, cell.vertical_anchor = 0, 0, MSO_ANCHOR.MIDDLE
            _write(cell.text_frame, [(text, 11, _INK if row else "FFFFFF")])
            cell.text_frame.paragraphs[0].alignment = PP_ALIGN.RIGHT if is_number else PP_ALIGN.LEFT
            table.rows[row].height = Inches(_ROW if row else 1.6 * _ROW)
    cut = [
        msg("The first {most:,} of {count:,} rows.", most=rows, count=count)
        if rows < count
        else "",
        msg("Some columns are left out.") if len(widths) < len(columns) else "",
    ]
    under = box._replace(top=box.top + box.height + 0.05, height=0.2)
    _add_text(slide, under, [(joined(cut, " "), 10, _GREY)])


def _notes(part: Section) -> Iterator[str]:
    shown = part.shown
    yield from filter(None, [part.note, *_items(part, "caveat"), shown.unfinished])
    yield from _items(part, "caption")
    settings = (
        msg("{field}: {value}", field=s.label, value=s.words) for s in shown.settings.values()
    )
    listed = {msg("Settings"): list(settings), **hand_edits(part), **sources(shown)}
    if shown.method:
        listed |= dict(shown.method.sections())
    for name, lines in listed.items():
        yield joined([name, joined(lines, " · ")], msg(": "))
