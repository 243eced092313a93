"""Bring the Japanese catalogue up to the source, and list what it lacks or has wrong."""

import ast
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from string import Formatter

from babel.messages import Catalog, pofile

ROOT = Path(__file__).resolve().parents[1]
PATH = ROOT / "pages" / "locale" / "ja.po"
# How many of each function's first arguments are templates.
_TEMPLATES = {"msg": 1, "say": 1, "plural": 2}
_HEADER = "# Yure in Japanese, translated by a model. `python -m scripts.catalogue` updates it."


@cache
def calls() -> list[tuple[str, ast.Call, int]]:
    """Each call that makes a message: where it is, and how many templates it takes."""
    return list(_calls())


def _calls() -> Iterator[tuple[str, ast.Call, int]]:
    sources = "core/**/*.py", "pages/**/*.py", "scripts/build_demo_data.py"
    for path in sorted(path for pattern in sources for path in ROOT.glob(pattern)):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in _TEMPLATES:
                where = f"{path.relative_to(ROOT).as_posix()}:{node.lineno}"
                yield where, node, _TEMPLATES[getattr(node.func, "id", "")]


def literals(call: ast.Call, count: int) -> tuple[str, ...]:
    return tuple(
        str(argument.value) for argument in call.args[:count] if isinstance(argument, ast.Constant)
    )


def placeholders(template: str) -> set[tuple[str, str | None, str | None]]:
    return {tuple(part[1:]) for part in Formatter().parse(template) if part[1] is not None}  # type: ignore[misc]


def _suits(text: str, template: str, call: ast.Call) -> bool:
    """The same placeholders, unless the call offers a translation other values to choose from."""
    given = {keyword.arg for keyword in call.keywords}
    if not given and len(call.args) == 1:
        return True  # it is never formatted, so a brace is only a brace
    ours, theirs = placeholders(template), placeholders(text)
    spare = given - {name for name, _, _ in ours}
    return theirs == ours or (bool(theirs) and {name for name, _, _ in theirs} <= spare)


def saved() -> dict[str, str]:
    """Each translation, by its template or by the singular one."""
    with PATH.open("rb") as source:
        entries = [
            (entry.id, entry.string or "") for entry in pofile.read_po(source, "ja") if entry.id
        ]
    return {
        key if isinstance(key, str) else key[0]: text if isinstance(text, str) else text[0]
        for key, text in entries
    }


def faults(translations: dict[str, str]) -> list[str]:
    found = []
    for where, call, count in calls():
        templates = literals(call, count)
        if len(templates) < count:
            if not where.startswith("pages/ui/language.py"):
                found.append(f"{where}: the template is not a literal")
        elif not (text := translations.get(templates[0])):
            found.append(f"{where}: no translation of {templates[0]!r}")
        elif not _suits(text, templates[-1], call):
            found.append(f"{where}: {text!r} has other placeholders than {templates[-1]!r}")
    return found


def write(translations: dict[str, str]) -> None:
    catalogue = Catalog("ja", project="Yure", header_comment=_HEADER, fuzzy=False)
    for where, call, count in calls():
        if len(templates := literals(call, count)) == count:
            text, place = translations.get(templates[0], ""), [(where.partition(":")[0], None)]
            key, string = (templates, (text,)) if count > 1 else (templates[0], text)
            catalogue.add(key, string, place).flags.clear()  # type: ignore[arg-type]
    with PATH.open("wb") as target:
        pofile.write_po(target, catalogue, width=100, include_lineno=False, sort_by_file=True)


if __name__ == "__main__":
    write(saved())
    sys.exit("\n".join(faults(saved())) or None)
