"""Records and their rows of measures as sites."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..measures import table as measures
from ..model.distances import DISTANCE_NAMES
from ..model.measure import PGA, PGD, PGV, SINGLE_COLUMNS, IntensityMeasure, sa
from ..model.message import msg, plural
from ..model.record import Record
from ..model.sites import Sites, event_columns
from ..processing.series import Floats
from ..project.identity import stray_fault_note

NOT_GROUND = {"borehole": msg("a borehole sensor"), "structure": msg("a sensor on a structure")}
SYNTHETIC = msg("a synthetic wave")


def means(measure: IntensityMeasure, h1: Floats, h2: Floats) -> dict[IntensityMeasure, Floats]:
    return {measure.of("mean"): (h1 + h2) / 2, measure.of("geomean"): np.sqrt(h1 * h2)}


def from_records(
    records: Sequence[Record],
    rows: Sequence[measures.Row] = (),
    periods_s: Iterable[float] = (),
    *,
    off_ground: bool = False,
) -> Sites:
    """A site for each record. With a row of measures each, they have values, SA at `periods_s` too.

    Sensors in boreholes and on structures are left out, unless `off_ground` asks for them.
    """
    rows, stations = rows or [{}] * len(records), [record.station for record in records]

    def numbers(name: str) -> Floats:
        return np.array([row.get(name) for row in rows], dtype=float)

    values = {measure: numbers(column) for measure, column in SINGLE_COLUMNS.items()}
    for measure in (PGA, PGV, PGD, *map(sa, periods_s)):
        h1, h2, larger, composed = (
            numbers(measures.column(measure.period_s or measure.kind, part))
            for part in ("h1", "h2", "larger", "composed")
        )
        values |= {measure.of("larger"): larger, measure.of("composed"): composed}
        values |= means(measure, h1, h2)
    events = {record.event.id: record.event for record in records}.values()
    notes = (*(stray_fault_note(event.fault, event) for event in events), _flagged(rows))
    found = Sites.named(
        (record.station.code or record.station.name or record.name for record in records),
        **{
            name: np.array([getattr(station, name) for station in stations], dtype=float)
            for name in ("latitude_deg", "longitude_deg", "vs30_m_s")
        },
        **event_columns([record.event for record in records]),
        distances_km={
            kind: np.array([record.distances.km(kind) for record in records], dtype=float)
            for kind in DISTANCE_NAMES
        },
        values=values,
        records=np.array([record.id for record in records], dtype=object),
        simulated=np.array([record.origin != "recorded" for record in records], dtype=bool),
        usable_from_s=numbers("usable_from_s"),
        usable_to_s=numbers("usable_to_s"),
        notes=tuple(filter(None, notes)),
    )
    pairs = zip(records, rows, strict=True)
    reasons = np.array([_why_unused(*pair, off_ground) for pair in pairs], dtype=object)
    return found.without({reason: reasons == reason for reason in dict.fromkeys(reasons) if reason})


def _flagged(rows: Sequence[measures.Row]) -> str:
    flagged = [row for row in rows if row.get("flags") and row.get("pga_larger_gal")]
    if not flagged:
        return ""
    return plural(
        "{count} record is flagged ({station}: {flags}).",
        "{count:,} records are flagged (for one, {station}: {flags}).",
        len(flagged),
        station=flagged[0]["station"],
        flags=flagged[0]["flags"],
    )


def _why_unused(record: Record, row: measures.Row, off_ground: bool) -> str:
    if record.origin == "synthetic":
        return SYNTHETIC
    if record.station.placement in NOT_GROUND and not off_ground:
        return NOT_GROUND[record.station.placement]
    if measures.is_pending(row):
        return msg("measures still to come")
    is_single = row.get("pga_h1_gal") is not None and row.get("pga_h2_gal") is None
    return msg("only one horizontal") if is_single else ""
