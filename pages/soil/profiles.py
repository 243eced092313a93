"""Choosing a soil profile and its curves. Both are tables of the project."""

from dataclasses import dataclass, replace
from functools import cache
from pathlib import PurePath

from core.io.source import Source
from core.io.tables import Table, read_table
from core.model.message import msg
from core.site.soil_profile import Profile
from core.site.soil_tables import COLUMNS, Curves, Row, make_profile, profile_rows, read_curves
from pages.pickers import library, tables
from pages.state import view
from pages.ui import controls

KEY, CURVES_KEY = "soi.profile", "soi.curves"
DEMO, _NOMINAL = "demo", "nominal"
_DEMO_NAME = msg("Demo: an invented site")
_DEMO_CSV = b"""thickness_m,soil,vs_m_s,density_t_m3,min_damping
2,sand,160,1.8,0.04
6,clay,170,1.6,0.04
8,clay,195,1.7,0.04
10,clay,230,1.7,0.04
12,clay,265,1.8,0.04
10,sand,330,1.9,0.04
,rock,400,2.0,0.04
"""


@cache
def _demo_table() -> Table:
    return read_table(Source("demo.csv", _DEMO_CSV))


@dataclass(frozen=True)
class ChosenProfile:
    """A profile's rows, which may still be impossible. `table` is None for the demo's."""

    table: Table | None
    rows: list[Row]
    curves_table: Table | None

    @property
    def name(self) -> str:
        return _stem(self.table) if self.table else _DEMO_NAME

    @property
    def curves(self) -> Curves:
        return read_curves(self.curves_table) if self.curves_table else {}

    def profile(self) -> Profile:
        profile = make_profile(self.name, self.rows, self.curves)
        if self.curves_table:
            name = msg("{name}, curves {curves}", name=self.name, curves=_stem(self.curves_table))
            return replace(profile, name=name)
        return profile


def _stem(table: Table) -> str:
    return PurePath(table.name).stem


def is_curves(table: Table) -> bool:
    return table.has("strain", "modulus_ratio")


def own() -> list[Table]:
    """The tables that have layers, by their headings or by the user's choice of columns."""
    return [
        table
        for table in tables.tables().values()
        if table.has("bottom") or tables.kept_mapping(table).column("thickness") is not None
    ]


def _menu(key: str, label: str, offered: list[Table], other: tuple[str, str]) -> Table | None:
    """The newest of the tables that are `offered`, until another or the `other` is chosen."""
    found, wanted = tables.tables(), tables.wanted(key, other[0])
    usual = offered[-1].id if offered else other[0]
    listed = [*offered, *([found[wanted]] if wanted in found else [])]
    options = {table.id: _stem(table) for table in listed} | dict([other])
    slug = controls.choice(key, label, options, usual, then=lambda: view.clear(f"{key}."))
    if table := found.get(slug):
        library.cite_table(table)
    return table


def choose(*, with_columns: bool = False) -> ChosenProfile:
    """`with_columns` shows the menus that say which of a table's columns is which."""
    table = _menu(KEY, msg("Soil profile"), own(), (DEMO, _DEMO_NAME))
    if table is None:
        return ChosenProfile(None, profile_rows(_demo_table()), None)
    curves = None
    if (offered := [*filter(is_curves, tables.tables().values())]) or view.get(CURVES_KEY):
        nominal = _NOMINAL, msg("Nominal clay and sand")
        curves = _menu(CURVES_KEY, msg("Curves of the soils"), offered, nominal)
    roles = {role: label for role, (_, label) in COLUMNS.items()}
    with controls.fold(msg("Which column is which")) if with_columns else controls.hidden():
        columns = dict(zip(roles, tables.Picker(KEY, table).columns(roles), strict=True))
    return ChosenProfile(table, profile_rows(table, columns), curves)


def ground_number(profile: Profile) -> tuple[str, str, str]:
    facts = msg(
        "T_G {period:.2f} s to {depth:.0f} m, Vs30 {vs:.0f} m/s",
        period=profile.ground_period_s,
        depth=profile.soft_depth_m,
        vs=profile.vs30_m_s,
    )
    return msg("Ground type"), profile.ground_type, facts
