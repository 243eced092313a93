"""What the team's folder holds, and how that has changed, in words."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ..io.source import Problem
from ..io.tables import Table
from ..model.message import joined, msg, plural
from ..model.record import Record


@dataclass(frozen=True, eq=False)
class TeamContents:
    records: tuple[Record, ...] = ()
    tables: dict[str, Table] = field(default_factory=dict)
    problems: tuple[Problem, ...] = ()


def news(before: TeamContents, after: TeamContents) -> str:
    said = list(_differences(before, after)) if after is not before else []
    return msg("The team's folder has changed: {what}.", what=joined(said)) if said else ""


def _differences(before: TeamContents, after: TeamContents) -> Iterator[str]:
    old, new = ({record.id for record in contents.records} for contents in (before, after))
    completed = [
        record for record in after.records if record.id not in old and old & {*record.former_ids}
    ]
    if count := len(new - old) - len(completed):
        yield plural("{count} new record", "{count:,} new records", count)
    if count := len(completed):
        yield plural("{count} record completed", "{count:,} records completed", count)
    if count := len((old - new).difference(*(record.former_ids for record in completed))):
        yield plural("{count} record gone", "{count:,} records gone", count)
    if count := len(after.tables.keys() - before.tables.keys()):
        yield plural("{count} new table", "{count:,} new tables", count)
    if count := len(before.tables.keys() - after.tables.keys()):
        yield plural("{count} table gone", "{count:,} tables gone", count)
    if count := len(
        {problem.file for problem in after.problems} - {problem.file for problem in before.problems}
    ):
        yield plural(
            "{count} file that cannot be read", "{count:,} files that cannot be read", count
        )
