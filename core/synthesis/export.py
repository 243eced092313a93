"""A suite's files. Each states the band and the misfit, and each zip holds the sheet of checks."""

from collections.abc import Iterator

from ..io import solver, writing
from ..io.formats import exported
from ..model.record import Record
from .sheet import Translate, sheet_of_checks
from .suite import Suite

SHEET = "checks.html"


def has_one_clock(suite: Suite) -> bool:
    """Whether all the components fit one table, against one column of times."""
    return len({(one.source.dt_s, one.source.duration_s) for one in suite.motions}) == 1


def suite_csv(suite: Suite) -> bytes:
    """A column a component, for a suite that has one clock."""
    return exported.suite_csv(suite.columns())


def suite_zip(suite: Suite, layout: str, unit: str = "gal", translate: Translate = str) -> bytes:
    """`layout` is "at2", "csv", or one of a solver's, which alone take a `unit`.

    `translate` puts the sheet of checks into the reader's language.
    """

    def members() -> Iterator[tuple[str, bytes]]:
        yield SHEET, sheet_of_checks(suite, translate).encode(errors="replace")
        for record in suite.records():
            yield from _files(record, layout, unit)

    return writing.zip_bytes(members())


def _files(record: Record, layout: str, unit: str) -> Iterator[tuple[str, bytes]]:
    if layout == "csv":
        yield f"{record.id}.csv", exported.record_csv(record)
        return
    for slot, part in record.components.items():
        if layout == "at2":
            yield f"{record.id}_{slot}.AT2", exported.component_at2(record, slot)
            continue
        title = f"{record.name}, {record.label(slot)}"
        remarks = (title, *record.history, *record.notes, *record.warnings)
        name = f"{record.id}_{slot}_{unit.replace('/', '-')}_dt{record.dt_s:g}.txt"
        yield name, solver.solver_text(part.acc_gal, record.dt_s, layout, unit, remarks)
