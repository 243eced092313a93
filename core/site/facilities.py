"""A list of facilities: where each stands, on what ground, and what it was designed for."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..attenuation.flatfile import from_list, names_or_numbers
from ..attenuation.mapping import BLANK_CELLS, NONE, TableMapping, value_units
from ..design_spectra import design_spectrum
from ..digest import Digested
from ..io import headings
from ..io.source import plain
from ..io.tables import Table
from ..model.measure import JMA, PGA, PGV, SI, IntensityMeasure, Kind
from ..model.message import listed, msg
from ..model.sites import Mask, Sites, Texts, pooled
from ..model.station import VS30_RANGE_M_S
from ..processing.series import Floats
from ..units import in_heading

# SA at each site's own period.
OWN_SA = IntensityMeasure("sa")
MEASURES: dict[Kind, IntensityMeasure] = {m.kind: m for m in (JMA, PGA, PGV, SI, OWN_SA)}
# Road-bridge ground types I, II and III.
_GROUND_VS30_M_S = {1: 500.0, 2: 250.0, 3: 150.0}
_NUMERALS = {"i": 1, "ii": 2, "iii": 3, "1": 1, "2": 2, "3": 3}
_GROUND = re.compile(r"(?:ground|soil)?(?:type|class|g|第)?(i{1,3}|[123])(?:種(?:地盤)?)?")
_SPECTRUM = re.compile(
    r"(?:jra|roadbridge|道路橋|道示)?(?:l|level|レベル)(?:1|2(?:地震動)?(?:type|タイプ|t)?(ii?|[12]))"
    r"(?:地震動)?(?:g([123]))?"
)
_DESIGN = re.compile(r"design|設計用?", re.I)
# Patterns for `headings.key`.
_HEADINGS = {
    "name": r"(facility|bridge|structure|asset|building)(name)?|.*(施設|橋梁?|構造物|建物)名称?",
    "ground": r"(ground|soil)(type|class)|(耐震設計上の)?地盤(種別|種類|区分)",
    "period": r"((natural|fundamental)?period|t[n1]?|(固有)?周期t?)(s|sec|秒)?",
    "zone": r"zonefactor|cz|地域別?補正係数|地域係数",
    "design": (
        r"design(level|value|spectrum|motion|.*acc).*"
        r"|設計(用?地震動|.*加速度|スペクトル|レベル|値).*"
    ),
}
_MOST_NAMES = 8


class DesignColumn(NamedTuple):
    """The measure and the unit of its numbers are None until they are known."""

    column: int
    kind: Kind | None
    unit: str | None


@dataclass(frozen=True, eq=False)
class Facilities(Digested):
    """A row a facility. What is not given is NaN or empty."""

    sites: Sites
    period_s: Floats
    # A key of `MEASURES`, and the level in that measure's unit.
    design_kinds: Texts
    design: Floats
    # The list's other columns, by their headings.
    others: Mapping[str, Texts]
    problems: tuple[str, ...] = ()

    @staticmethod
    def at(sites: Sites) -> "Facilities":
        """Facilities of which only the sites are known."""
        blank = np.full(len(sites), np.nan)
        return Facilities(sites, blank, np.full(len(sites), "", dtype=object), blank, {})

    def at_period(self, period_s: float) -> "Facilities":
        """All with one period. A design level for another period is dropped."""
        design = np.where(self.period_s == period_s, self.design, np.nan)
        return replace(self, period_s=np.full(len(self.sites), period_s), design=design)

    def with_places(self, places: Floats) -> "Facilities":
        """With a site for each row of latitude and longitude."""
        names = [f"{north:g}, {east:g}" for north, east in places]
        more = Sites.named(names, latitude_deg=places[:, 0], longitude_deg=places[:, 1])
        blank = Facilities.at(more)
        return replace(
            self,
            sites=pooled([self.sites, more]),
            period_s=np.r_[self.period_s, blank.period_s],
            design_kinds=np.r_[self.design_kinds, blank.design_kinds],
            design=np.r_[self.design, blank.design],
            others={name: np.r_[cells, blank.design_kinds] for name, cells in self.others.items()},
        )


def is_list(table: Table) -> bool:
    """Whether a table has places, and nothing of an earthquake."""
    has_shaking = table.measure_columns or table.has("magnitude")
    return table.has("latitude", "longitude") and not has_shaking


def column(mapping: TableMapping, role: str) -> int | None:
    """A role's column, as the user chose it or else by its heading. See also `design_columns`."""
    table = mapping.table
    if role not in _HEADINGS:
        return mapping.column(role)
    keys = map(headings.key, table.headings)
    guess = next((k for k, key in enumerate(keys) if re.fullmatch(_HEADINGS[role], key)), None)
    if role == "name" and guess is None:
        worded = (
            k for k, cells in enumerate(table.cells) if re.search(r"[^\W\d]{2}", "".join(cells[:1]))
        )
        guess = table.find("name") if table.has("name") else next(worded, None)
    return mapping.chosen(role, guess)


def design_columns(mapping: TableMapping) -> list[DesignColumn]:
    """The column of design levels that the user chose, or else all whose headings name one."""
    table = mapping.table
    kinds = {k: _design_kind(heading) for k, heading in enumerate(table.headings)}
    named = [k for k, kind in kinds.items() if kind and _DESIGN.search(table.headings[k])]
    found = [column(mapping, "design")]
    if "design" not in mapping.choices:
        found = [*named, *found]
    described: list[DesignColumn] = []
    for k in dict.fromkeys(k for k in found if k is not None):
        said = {} if described else mapping.choices
        kind = next((kind for kind in MEASURES if kind == said.get("design.kind")), kinds[k])
        unit = "" if kind == "jma" else said.get("design.unit", in_heading(table.headings[k]))
        is_known = kind is not None and unit != NONE and unit in value_units(MEASURES[kind])
        described.append(DesignColumn(k, kind, unit if is_known else None))
    return described


def _design_kind(heading: str) -> Kind | None:
    """設計震度 is a seismic coefficient and no intensity, so it is not recognised."""
    rest = _DESIGN.sub("", plain(heading)).strip(" _")
    if headings.find([headings.key(rest)], "sa") is not None:
        return "sa"
    if headings.key(rest) == "intensity":
        return "jma"
    found = (held.measure for held in headings.measure_columns([rest]))
    return next((measure.kind for measure in found if measure.bare in MEASURES.values()), None)


def read_facilities(mapping: TableMapping) -> Facilities:
    """Every row, in order. A cell that cannot be read is left empty, and its row is named."""
    table = mapping.table
    columns = {
        role: column(mapping, role) for role in ("latitude", "longitude", "vs30", *_HEADINGS)
    }
    north, east = table.positions(columns["latitude"], columns["longitude"])
    names = names_or_numbers(_cells(table, columns["name"]))
    bad: dict[str, Mask] = {msg("no position"): np.isnan(north)}

    def checked(k: int | None, values: Floats, low: float, high: float) -> Floats:
        is_good = (low <= values) & (values <= high)
        if k is not None:
            reason = msg("“{heading}” not understood", heading=table.headings[k])
            bad[reason] = ~is_good & (_cells(table, k) != "")
        return np.where(is_good, values, np.nan)

    def numbers(role: str, low: float, high: float) -> Floats:
        return checked(columns[role], table.numbers(columns[role]), low, high)

    types = map(_ground_type, _cells(table, columns["ground"]))
    ground = checked(columns["ground"], np.fromiter(types, float), 1, 3)
    by_type = [_GROUND_VS30_M_S.get(kind, np.nan) for kind in ground.tolist()]
    vs30_m_s = numbers("vs30", *VS30_RANGE_M_S)
    period_s, zone = numbers("period", 0.01, 20), np.nan_to_num(numbers("zone", 0.1, 2), nan=1)
    kinds, design = np.full(len(table), "", dtype=object), np.full(len(table), np.nan)
    for k, kind, unit in design_columns(mapping):
        factor = np.nan if kind is None or unit is None else value_units(MEASURES[kind])[unit]
        spectral = zone * [*map(_spectrum_gal, _cells(table, k), ground, period_s)]
        levels = checked(k, np.fmax(table.numbers(k) * factor, spectral), 1e-6, np.inf)
        rows = np.isnan(design) & ~np.isnan(levels)
        design[rows] = levels[rows]
        kinds[rows] = np.where(np.isnan(spectral), kind or "", "sa")[rows]
    problems = (
        msg("Rows with {reason}: {names}.", reason=why, names=listed([*names[rows]], _MOST_NAMES))
        for why, rows in bad.items()
        if rows.any()
    )
    sites = Sites.named(
        names,
        latitude_deg=north,
        longitude_deg=east,
        vs30_m_s=np.where(np.isnan(vs30_m_s), by_type, vs30_m_s),
    )
    known = columns["name"], columns["latitude"], columns["longitude"]
    others: dict[str, Texts] = {}
    for k, heading in enumerate(table.headings):
        if k not in known:
            others[f"{heading} ({k + 1})" if heading in others else heading] = table.text(k)
    return Facilities(sites, period_s, kinds, design, others, tuple(problems))


def listed_stations(mapping: TableMapping) -> Sites:
    """As `from_list`, with Vs30 from any ground types, as a list of facilities has it."""
    found = from_list(mapping)
    if column(mapping, "ground") is None:
        return found
    return replace(found, vs30_m_s=read_facilities(mapping).sites.vs30_m_s[found.rows])


def _cells(table: Table, column: int | None) -> Texts:
    return np.where(np.isin(table.text(column), BLANK_CELLS), "", table.text(column))


def _ground_type(cell: str) -> float:
    """1, 2 or 3, or NaN.

    >>> [_ground_type(cell) for cell in ("I種", "Ⅱ種地盤", "Type III", "2.0", "D")]
    [1, 2, 3, 2, nan]
    """
    found = cell and _GROUND.fullmatch(headings.key(cell.removesuffix(".0")))
    return _NUMERALS[found[1]] if found else np.nan


def _spectrum_gal(cell: str, ground_type: float, period_s: float) -> float:
    """The road-bridge spectrum that a cell names, or NaN without a ground type and a period.

    >>> _spectrum_gal("レベル2 タイプⅡ", 2, 0.5), _spectrum_gal("L1", 1, 0.5)
    (1750.0, 200.0)
    """
    found = not cell[:1].isdigit() and _SPECTRUM.fullmatch(headings.key(cell))
    if not found or np.isnan((ground := float(found[2] or ground_type)) + period_s):
        return np.nan
    motion = f"l2-type{_NUMERALS[found[1]]}" if found[1] else "l1"
    return float(design_spectrum(f"jra-{motion}-g{ground:.0f}", period_s))
