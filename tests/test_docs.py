import doctest
import re
import sys
import types

import pytest

from core import measure_files
from scripts.browser import ROOT

PAGES = [*sorted(ROOT.glob("README*.md")), *sorted((ROOT / "docs").glob("*.md"))]


def test_the_python_examples_run(tmp_path, monkeypatch):
    installed = types.ModuleType("yure")
    installed.__path__ = [str(ROOT)]
    monkeypatch.setitem(sys.modules, "yure", installed)
    monkeypatch.chdir(tmp_path)
    path = str(ROOT / "docs" / "python.md")
    failed, attempted = doctest.testfile(path, module_relative=False, encoding="utf-8")
    assert attempted > 30 and not failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_every_column_of_measures_is_described():
    described = re.findall(r"`(\w+)`", (ROOT / "docs" / "terminal.md").read_text(encoding="utf-8"))
    pattern = "|".join(described).replace("PART", r"\w+")
    columns = measure_files([], periods_s=[1]).columns
    assert [name for name in columns if not re.fullmatch(pattern, name)] == []
