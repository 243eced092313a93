import json
import re
from urllib.parse import parse_qsl

import numpy as np
import plotly.graph_objects as go
import pytest
from streamlit.testing.v1 import AppTest

from core.io.source import Source
from core.project.library import Library
from pages.registry import PAGES
from pages.ui.charts.screens import STRETCH, fitted
from scripts.browser import ROOT

FIGURE_BYTES = 300_000
_NOT_A_NUMBER = re.compile(r"\b(nan|inf|infinity)\b", re.I)


def visit(page, settings=None, library=None):
    """A session on one page. `dashboard.py` itself would render nothing under AppTest."""
    app = AppTest.from_file(ROOT / "pages" / "_shell.py", default_timeout=600)
    if library is not None:
        app.session_state["library"] = library
    app.query_params.update(settings or {})
    app.run()
    return check(app.switch_page(PAGES[page].file).run() if page != "home" else app)


def words(app):
    kinds = (app.markdown, app.caption, app.info, app.warning, app.subheader)
    texts = [one.value for kind in kinds for one in kind]
    texts += [f"{one.label} {one.value}" for one in app.metric]
    return unescaped(" ".join(texts))


def unescaped(markdown):
    """The text that Markdown from `show.literal` displays."""
    return re.sub(r"\\(\W|_)|:red\[\]", r"\1", markdown)


def charts(app):
    return [chart.proto.spec for chart in app.get("plotly_chart")]


def check(app, *, validate=False):
    """No failure, nothing too heavy for a browser, and no NaN or infinity on screen."""
    settings = app.session_state["view"], app.session_state["library"].recipes
    assert not app.exception and not app.error, settings
    assert not _NOT_A_NUMBER.search(words(app)), settings
    for table in app.dataframe:
        assert not np.isinf(table.value.select_dtypes("number")).any(axis=None), settings
        assert not _NOT_A_NUMBER.search(table.value.to_csv()), settings
    for spec in charts(app):
        assert len(spec.encode()) < FIGURE_BYTES, settings
        figure = json.loads(spec)
        texts = [figure["layout"], [trace["name"] for trace in figure["data"]]]
        assert not _NOT_A_NUMBER.search(json.dumps(texts)), settings
        if validate:
            for screen in STRETCH:
                go.Figure(fitted(go.Figure(figure), screen).to_dict())
    return app


def control(app, key):
    kinds = (
        "slider",
        "select_slider",
        "number_input",
        "selectbox",
        "toggle",
        "multiselect",
        "segmented_control",
        "text_input",
    )
    found = [
        one for kind in kinds for one in app.get(kind) if (one.key or "").split("--")[0] == key
    ]
    if not found:
        pytest.fail(f"no control {key}")
    return found[0]


def loaded(*paths, **texts):
    library = Library()
    sources = [Source(path.name, path.read_bytes()) for path in paths]
    list(library.load(sources + [Source(name, text.encode()) for name, text in texts.items()]))
    return library


def address(app):
    return dict(parse_qsl(app.session_state["address"], keep_blank_values=True))
