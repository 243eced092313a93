"""Views as one HTML file that opens offline and prints on A4: results first, then an appendix."""

import html
import json
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path
from string import Template

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from core.model.message import joined, msg
from pages.reports.sections import Section, hand_edits, on_white, sources
from pages.ui import cells, language
from pages.ui.charts.chart import toolbar
from pages.ui.language import tr

_WIDTH_PX = 940
# A longer table goes on in the appendix, and one longer still only in its own download.
_LEADING_ROWS, _MOST_ROWS = 12, 2000


def as_html(title: str, sections: Sequence[Section], *, appendix: bool = True) -> bytes:
    numbered = len(sections) > 1
    titles = [f"{k}. " * numbered + _text(part.title) for k, part in enumerate(sections, 1)]
    parts = [
        f"<section><h2>{heading}</h2>{''.join(_results(part))}</section>"
        for heading, part in zip(titles, sections, strict=True)
    ]
    if appendix:
        parts += ['<div class="appendix">', *_appendix(titles, sections), "</div>"]
    has_charts = any(kind == "chart" for part in sections for kind, _ in part.shown.items)
    page = Template(Path(__file__).with_name("html_report.html").read_text(encoding="utf-8"))
    text = page.substitute(
        language=language.code(),
        title=_text(title),
        date=date.today().isoformat(),
        body="\n".join(parts),
        plotly=get_plotlyjs() * has_charts,
        toolbar=_script_safe(json.dumps(toolbar("yure"))),
    )
    return text.encode(errors="replace")


def _appendix(titles: Sequence[str], sections: Sequence[Section]) -> Iterator[str]:
    yield f"<h2>{_text(msg('Appendix'))}</h2>"
    for heading, part in zip(titles, sections, strict=True):
        yield f"<h3>{heading}</h3>" * (len(sections) > 1)
        yield from _basis(part)
    methods = {part.shown.method: part.shown.title for part in sections if part.shown.method}
    for method, page_title in methods.items():
        yield f"<h3>{_text(msg('Method: {page}', page=page_title))}</h3>"
        yield from (_headed(name, _list(lines)) for name, lines in method.sections() if lines)


def _results(part: Section) -> Iterator[str]:
    if part.note:
        yield f'<p class="note">{_text(part.note)}</p>'
    if part.title != part.shown.question:
        yield _paragraph("caption", joined([part.shown.title, part.shown.question], msg(": ")))
    for kind, content in part.shown.items:
        if kind == "chart":
            yield _chart(content)
        elif kind == "table":
            yield _table(content, _LEADING_ROWS)
        elif kind == "numbers":
            boxes = (
                f"<div>{_text(label)}<b>{_text(value)}</b>{_text(note)}</div>"
                for label, value, note in content
            )
            yield f'<div class="numbers">{"".join(boxes)}</div>'
        else:
            yield _paragraph(kind, content)
    if part.shown.unfinished:
        yield _paragraph("caveat", part.shown.unfinished)
    if hand_edits(part):
        yield _paragraph("caveat", msg("Some values were set by hand."))


def _basis(part: Section) -> Iterator[str]:
    """What a view rests on: its settings, hand edits and data, and its long tables."""
    settings = (
        f"<div><span>{_text(label)}</span> {_text(words) or '–'}</div>"
        for label, words, _ in part.shown.settings.values()
    )
    if part.shown.settings:
        yield _headed(msg("Settings"), f'<div class="settings">{"".join(settings)}</div>')
    if edits := hand_edits(part):
        yield _headed(msg("Set by hand"), _entries(edits))
    if data := sources(part.shown):
        yield _headed(msg("Data"), _entries(data))
    for kind, content in part.shown.items:
        if kind == "table" and cells.row_count(content) > _LEADING_ROWS:
            yield _headed(msg("The whole table"), _table(content, _MOST_ROWS))


def _text(text: str) -> str:
    return html.escape(tr(text))


def _script_safe(text: str) -> str:
    return text.replace("<", "\\u003c")


def _paragraph(kind: str, text: str) -> str:
    return f'<p class="{kind}">{_text(text)}</p>'


def _headed(heading: str, body: str) -> str:
    return f"<h4>{_text(heading)}</h4>{body}"


def _list(lines: Sequence[str]) -> str:
    return f"<ul>{''.join(f'<li>{_text(line)}</li>' for line in lines)}</ul>"


def _entries(entries: Mapping[str, Sequence[str]]) -> str:
    items = (
        f"<li><b>{_text(name)}</b> {' · '.join(map(_text, lines))}</li>"
        for name, lines in entries.items()
    )
    return f"<ul>{''.join(items)}</ul>"


def _chart(figure: go.Figure) -> str:
    text = _script_safe(on_white(figure, width=_WIDTH_PX))
    return f'<figure><script type="application/json">{text}</script></figure>'


def _table(columns: Mapping[str, Sequence[object]], most: int) -> str:
    count, written = cells.row_count(columns), []
    for name, column in columns.items():
        align = ' class="number"' if cells.holds_numbers(column) else ""
        texts = [f"<td{align}>{_text(text)}</td>" for text in cells.texts(column)[:most]]
        written.append([f"<th{align}>{_text(name)}</th>", *texts])
    head, *rows = (f"<tr>{''.join(row)}</tr>" for row in zip(*written, strict=True))
    table = f"<table><thead>{head}</thead><tbody>{''.join(rows)}</tbody></table>"
    cut = msg("The first {most:,} of {count:,} rows.", most=most, count=count)
    return table + _paragraph("caption", cut) * (count > most)
