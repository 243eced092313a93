"""The rules of docs/architecture.md that a machine can check."""

import ast
import graphlib
import subprocess
import sys
from importlib.util import resolve_name

import pytest

from scripts.browser import ROOT

FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for folder in ("core", "pages")
    for path in (ROOT / folder).rglob("*.py")
}
PAGE_FOLDERS = tuple(name.removesuffix(".page") for name in FILES if name.endswith(".page"))
SHARED_FOLDERS = ("ui", "pickers", "state", "reports", "server", "internals")


def imports(module):
    """Each import as it is written, and the module that it resolves to."""
    path = FILES[module]
    package = ".".join(path.parent.relative_to(ROOT).parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((alias.name, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            written = "." * node.level + (node.module or "")
            base = resolve_name(written, package)
            for name in (f"{base}.{alias.name}" for alias in node.names):
                yield written, name if name in FILES else base


@pytest.mark.parametrize(
    ("layer", "barred"),
    [
        # Installed, `core` is `yure.core`, so it may reach itself only by relative imports.
        ("core", ("streamlit", "plotly", "pages", "core")),
        *((f"pages.{shared}.", PAGE_FOLDERS) for shared in SHARED_FOLDERS),
        ("pages", ("scipy",)),
    ],
)
def test_a_layer_keeps_to_itself(layer, barred):
    found = [(one, name) for one in FILES if one.startswith(layer) for name, _ in imports(one)]
    assert found
    assert [(module, name) for module, name in found if name.startswith(barred)] == []


@pytest.mark.parametrize("folder", PAGE_FOLDERS)
def test_a_page_needs_no_other_and_its_figures_no_streamlit(folder):
    others = tuple(f"{other}." for other in PAGE_FOLDERS if other != folder)
    for module in (one for one in FILES if one.startswith(f"{folder}.")):
        barred = (*others, "streamlit.") if module.endswith("figures") else others
        assert [name for _, name in imports(module) if f"{name}.".startswith(barred)] == [], module


def test_there_is_no_import_cycle():
    graph = {module: {name for _, name in imports(module) if name in FILES} for module in FILES}
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert (
        order.index("core.processing.series")
        < order.index("core.processing.spectra")
        < order.index("pages.direction.page")
    )


def test_the_command_starts_without_scipys_parts_or_pandas():
    code = "import sys, core.__main__; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "core.jobs.batch" in loaded
    assert {"scipy.special", "scipy.linalg", "pandas"}.isdisjoint(loaded)
