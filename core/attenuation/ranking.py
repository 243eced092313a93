"""The laws in order of merit, on the rows that lie within the range of them all."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ..errors import InputError
from ..frames import as_table
from ..model.measure import IntensityMeasure
from ..model.message import msg
from ..model.sites import Sites
from ..site.arguments import FaultLike, TableLike, given_event, require_unit
from . import laws, own
from .fit import LEAST_ROWS
from .flatfile import from_table
from .mapping import TableMapping
from .points import points_of
from .prediction import as_measure, checked_conditions
from .residuals import Residuals, residuals_of
from .scenario import Conditions

if TYPE_CHECKING:
    import pandas as pd

# A law is listed apart if it would leave less than this share of the widest law's rows.
_LEAST_SHARE = 0.2


@dataclass(frozen=True, eq=False)
class Ranking:
    """`ranked` is best first. The laws `apart` cover few rows, and are each judged on their own."""

    ranked: list[Residuals]
    apart: list[Residuals]

    @property
    def every(self) -> list[Residuals]:
        return [*self.ranked, *self.apart]

    @property
    def places(self) -> list[int | None]:
        return [*range(1, len(self.ranked) + 1), *[None] * len(self.apart)]


def rank(
    sites: Sites, measure: IntensityMeasure, assumed: Conditions, form: own.FitForm | None = None
) -> Ranking:
    """Every law that has this measure, by rms residual. With a `form`, the data's own fit too."""
    found = (residuals_of(sites, measure, law, assumed) for law in laws.giving(measure).values())
    widest_first = sorted((law for law in found if len(law.points)), key=lambda law: -law.count)
    ranked, apart, common = list[Residuals](), list[Residuals](), sites.rows
    for entrant in widest_first:
        shared = np.intersect1d(common, entrant.points.rows[entrant.judged])
        if shared.size and shared.size >= _LEAST_SHARE * widest_first[0].count:
            ranked, common = [*ranked, entrant], shared
        else:
            apart.append(entrant)
    points = points_of(sites, measure.of("larger"), None, assumed.depth_km)
    if form and len(points) >= LEAST_ROWS:
        fitted = own.as_law(points, own.fit(points, form))
        ranked.append(residuals_of(sites, measure, fitted, assumed))
    judged = (replace(law, judged=law.judged & np.isin(law.points.rows, common)) for law in ranked)
    return Ranking(sorted(judged, key=lambda law: law.rms), apart)


def rank_laws(
    table: TableLike,
    measure: str | float = "pga",
    *,
    mw: float | None = None,
    mj: float | None = None,
    latitude_deg: float | None = None,
    longitude_deg: float | None = None,
    depth_km: float | None = None,
    fault: FaultLike = None,
    source: str | None = None,
    vs30_m_s: float = Conditions.vs30_m_s,
    columns: Mapping[str, str] | None = None,
) -> "pd.DataFrame":
    """Which published law fits some observations best.

    Args:
        table: A DataFrame or a path, with a row a record. Its headings are recognised as an
            upload's are. It needs a magnitude and a distance, or else positions and one earthquake.
        measure: "pga", "pgv", "pgd", "jma", or a period in s for 5 % SA.
        mw: That one earthquake's moment magnitude.
        mj: Its JMA magnitude. Either of the two gives the other.
        latitude_deg: Of its epicentre.
        longitude_deg: Of its epicentre.
        depth_km: Its focal depth, or that of the rows which give none.
        fault: The path of its fault, whose file may give all of the above.
        source: "crustal", "interplate" or "intraplate". By default it goes by depth and magnitude.
        vs30_m_s: For the rows that give none.
        columns: What the headings omit, such as {"distance.kind": "rupture", "pga.unit": "g"}.

    Returns:
        A row a law, best first: its slug as `law`, `name`, `rank`, the `rows` judged, and their
        `bias_log10` (observed over predicted), `spread_log10` and `rms_log10`, which for "jma" are
        in units of intensity. `notes` says what stood in. Ranked laws are judged on the rows within
        the range of them all. A law that covers few rows comes last, with no `rank`.

    >>> import pandas as pd
    >>> peaks = pd.DataFrame({"Mw": 7, "Rrup": [20, 50, 100], "PGA (gal)": [331, 149, 61]})
    >>> rank_laws(peaks).law[0]
    'sm99'
    """
    import pandas as pd

    wanted, mapping = as_measure(measure), TableMapping(as_table(table), columns or {})
    event = given_event(mj, mw, latitude_deg, longitude_deg, depth_km, fault)
    is_one = event.magnitude is not None
    if not is_one and (event.epicentre or fault):
        raise InputError(msg("Give the earthquake's magnitude, as mw or mj."))
    sites = from_table(mapping, event if is_one else None)
    require_unit(mapping, wanted)
    usual_km = Conditions.depth_km if depth_km is None else depth_km
    found = rank(sites, wanted, checked_conditions(usual_km, vs30_m_s, source, Conditions.z1400_m))
    if not laws.giving(wanted):
        raise InputError(msg("No law has {measure}.", measure=wanted.name))
    if not found.every:
        raise InputError(points_of(sites, wanted, None, usual_km).basis)
    return pd.DataFrame(
        {
            "law": [entry.law.slug for entry in found.every],
            "name": [entry.law.name for entry in found.every],
            "rank": pd.array(found.places, dtype="Int64"),
            "rows": [entry.count for entry in found.every],
            **{
                f"{name}_log10": [getattr(entry, name) for entry in found.every]
                for name in ("bias", "spread", "rms")
            },
            "notes": [" ".join([*entry.notes, *entry.points.notes]) for entry in found.every],
        }
    )
