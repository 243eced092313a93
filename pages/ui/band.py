"""A corrected record's usable periods: in words, and on a chart."""

from core.model.message import msg
from core.model.record import Record
from core.processing.series import Floats
from pages.ui.charts.chart import Chart

SHADED = msg("Shaded periods lie outside the usable band.")


def words(record: Record) -> str:
    shortest_s, longest_s = record.usable_periods_s
    if longest_s is None:
        return msg("from {shortest:.2g} s", shortest=shortest_s)
    return msg("{shortest:.2g} to {longest:.3g} s", shortest=shortest_s, longest=longest_s)


def shade(chart: Chart, record: Record, periods_s: Floats, panel: int = 0) -> None:
    shortest_s, longest_s = record.usable_periods_s
    first_s, last_s = float(periods_s[0]), float(periods_s[-1])
    for start_s, end_s in (
        (first_s, min(shortest_s, last_s)),
        (max(longest_s or last_s, first_s), last_s),
    ):
        if start_s < end_s:
            chart.mark(start_s, panel, until=end_s)
