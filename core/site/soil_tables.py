"""Reading a soil profile, and the user's own curves, from tables."""

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..errors import InputError
from ..io import headings
from ..io.source import plain
from ..io.tables import Table
from ..io.values import number_or_none
from ..io.writing import restored
from ..limits import check_range
from ..model.message import listed, msg
from .soil_profile import NOMINAL_CURVES, HardinDrnevich, Layer, Profile, TabulatedCurve

# Each role in a profile's table, with the heading that Yure writes and the one that it shows.
COLUMNS = {
    "thickness": ("thickness_m", msg("Thickness (m)")),
    "soil": ("soil", msg("Soil")),
    "vs": ("vs_m_s", msg("Vs (m/s)")),
    "n_value": ("n_value", msg("N value")),
    "density": ("density_t_m3", msg("Density (t/m³)")),
    "min_damping": ("min_damping", msg("Least damping")),
    "reference_strain": ("reference_strain", msg("Reference strain")),
    "max_damping": ("max_damping", msg("Greatest damping")),
}
Row = dict[str, Any]
Curves = Mapping[str, TabulatedCurve]

# What a heading's end multiplies its column by.
_UNITS = {
    "knm3": 1 / 9.80665,
    "kgm3": 1e-3,
    "ft(s|sec)?": 0.3048,
    "km(s|sec)": 1e3,
    "cm(s|sec)?": 0.01,
}
_BLANK = re.compile(r"[-–—―ー]*|n/?a|nan|none|inf(inity)?|∞|half-?space|半無限|基盤", re.I)
# The last of these in a name decides, as in "sandy silt" and 砂質シルト, up to any "with".
_SOILS = re.compile(
    "(?P<clay>clay|silt|loam|cohesive|粘土|粘性|シルト|ローム)|(?P<sand>sand|gravel|砂|礫|れき)"
    "|(?P<rock>rock|stone|^linear|岩|土丹|基盤|^線形)"
)
# The road-bridge specifications' Vs = factor·∛N, and the largest N that it is given for.
_VS_BY_N = {"clay": (100, 25), "sand": (80, 50)}
_VS_AT_NO_BLOWS_M_S = 50.0
_USUAL_DENSITY_T_M3 = {"clay": 1.7, "sand": 1.9, "rock": 2.0}
_USUAL_DAMPING = 0.02
_MOST_SLICES, _NAMED_LAYERS = 300, 6


def _numbers(table: Table, column: int | None) -> list[float | None]:
    """A column in metres, tonnes and ratios. A cell that is neither blank nor a number is named."""
    if column is None:
        return [None] * len(table)
    heading = table.headings[column]
    key = headings.key(heading)
    unit = next((factor for end, factor in _UNITS.items() if re.search(f"{end}$", key)), 1)
    found: list[float | None] = []
    for row, cell in enumerate(map(plain, table.text(column))):
        # A short table may have too few decimal commas for its dialect to show them.
        text = table.dialect.digits(cell.rstrip("% ")).replace(",", ".")
        value = None if _BLANK.fullmatch(cell) else number_or_none(text)
        if value is None and not _BLANK.fullmatch(cell):
            raise InputError(
                msg(
                    "Row {row} has {text!r} under “{heading}”, which is not a number.",
                    row=row + 1,
                    text=cell,
                    heading=heading,
                )
            )
        found.append(value and value * (0.01 if "%" in plain(heading) + cell else unit))
    return found


def _names(table: Table, column: int | None) -> list[str]:
    return [restored(plain(cell)).strip("-") for cell in table.text(column)]


def soil_kind(name: str) -> str:
    """What a soil's name says it is: "clay", "sand", "rock", or nothing."""
    kinds = [match.lastgroup or "" for match in _SOILS.finditer(name.lower().split(" with ")[0])]
    return kinds[-1] if kinds else ""


def profile_rows(table: Table, chosen: Mapping[str, int | None] | None = None) -> list[Row]:
    """Each row's values by their role, None where blank. `chosen` overrules the headings."""
    columns = {role: table.find(role) for role in COLUMNS} | dict(chosen or {})
    if columns["min_damping"] is None:
        columns["min_damping"] = table.find("damping")
    values: dict[str, list[Any]] = {
        role: (_names if role == "soil" else _numbers)(table, columns[role]) for role in COLUMNS
    }
    if columns["thickness"] is None:
        if not table.has("bottom"):
            raise InputError(msg("The profile needs a column of thickness, such as thickness_m."))
        bottoms = [depth and abs(depth) for depth in _numbers(table, table.find("bottom"))]
        tops = [0, *bottoms]
        values["thickness"] = [end and end - (tops[k] or 0) for k, end in enumerate(bottoms)]
    return [dict(zip(values, row, strict=True)) for row in zip(*values.values(), strict=True)]


def read_curves(table: Table) -> dict[str, TabulatedCurve]:
    """Curves by their names in lower case, from rows of soil, strain, modulus ratio and damping."""
    if not table.has("soil", "strain", "modulus_ratio", "damping"):
        raise InputError(msg("Curves need columns of soil, strain, modulus_ratio and damping."))
    roles = "strain", "modulus_ratio", "damping"
    points = np.array([_numbers(table, table.find(role)) for role in roles], dtype=float).T
    by_name: dict[str, list[Any]] = {}
    name = ""
    names = _names(table, table.find("soil"))
    for row, (named, point) in enumerate(zip(names, points, strict=True)):
        strain, ratio, damping = point
        if not (0 < strain <= 0.5 and 0 < ratio <= 1.1 and 0 <= damping <= 0.5):
            raise InputError(
                msg(
                    "Row {row} of the curves needs a strain, G/G₀ and a damping, as ratios. A "
                    "column in per cent needs % in its heading.",
                    row=row + 1,
                )
            )
        name = named.lower() or name  # a merged cell names only its first row
        by_name.setdefault(name, []).append(tuple(point))
    return {name: TabulatedCurve(*np.array(sorted(rows)).T) for name, rows in by_name.items()}


def make_profile(name: str, rows: list[Row], curves: Curves | None = None) -> Profile:
    """The profile of `profile_rows`. An impossible layer is named in the error."""
    if len(rows) < 2 or rows[-1]["thickness"]:
        raise InputError(
            msg(
                "A profile needs its layers, and then a last row with no thickness for the bedrock."
            )
        )
    layers, assumed = [], dict[str, list[str]]()
    for number, row in enumerate(rows, 1):
        try:
            layer, guesses = _layer(row, curves or {}, is_base=number == len(rows))
        except InputError as error:
            raise InputError(msg("Layer {number}: {cause}.", number=number, cause=error)) from error
        layers.append(layer)
        for guess in guesses:
            assumed.setdefault(guess, []).append(str(number))
    if sum(layer.slice_count for layer in layers[:-1]) > _MOST_SLICES:
        raise InputError(msg("The profile is too deep: end it at the engineering bedrock."))
    notes = (
        msg("Layer {numbers}: {cause}.", numbers=listed(numbers, _NAMED_LAYERS), cause=guess)
        for guess, numbers in assumed.items()
    )
    return Profile(name, tuple(layers[:-1]), layers[-1], tuple(notes))


def _layer(row: Row, curves: Curves, *, is_base: bool) -> tuple[Layer, list[str]]:
    """A layer, and what had to be assumed of it."""
    guesses: list[str] = []
    kind = soil_kind(row["soil"])
    if not is_base:
        if not row["thickness"]:
            raise InputError(msg("only the last row, the bedrock, may have no thickness"))
        check_range(COLUMNS["thickness"][1], row["thickness"], 0.001, 5000)
    vs_m_s = _vs_by_n(row["n_value"], kind, guesses) if row["vs"] is None else row["vs"]
    check_range(COLUMNS["vs"][1], vs_m_s, 10, math.inf if is_base else 5000)
    if (density := row["density"]) is None:
        density = _USUAL_DENSITY_T_M3["rock" if is_base else kind or "sand"]
        guesses.append(msg("a density of {density:g} t/m³ is assumed", density=density))
    check_range(COLUMNS["density"][1], density, 0.8, 3.5)
    for role in ("min_damping", "max_damping"):
        check_range(COLUMNS[role][1], row[role], 0, 0.5)
    curve = None if is_base else _curve(row, kind, curves, guesses)
    if (damping := row["min_damping"]) is None:
        damping = 0 if isinstance(curve, TabulatedCurve) else _USUAL_DAMPING
    thickness_m = math.inf if is_base else row["thickness"]
    return Layer(thickness_m, vs_m_s, density, damping, curve, row["soil"]), guesses


def _vs_by_n(blows: float | None, kind: str, guesses: list[str]) -> float:
    if blows is None or kind not in _VS_BY_N:
        raise InputError(msg("it needs a Vs, or an N value and a soil of clay or sand"))
    check_range(COLUMNS["n_value"][1], blows, 0, 500)
    factor, most = _VS_BY_N[kind]
    if blows > most:
        guesses.append(msg("its N value is past the formula's range, so {most} is used", most=most))
    return max(factor * min(blows, most) ** (1 / 3), _VS_AT_NO_BLOWS_M_S)


def _curve(
    row: Row, kind: str, curves: Curves, guesses: list[str]
) -> HardinDrnevich | TabulatedCurve | None:
    strain, damping = row["reference_strain"], row["max_damping"]
    if strain is None and damping is None:
        if own := curves.get(row["soil"].lower()) or curves.get(kind):
            return own
        if kind == "rock":
            return None
        if not row["soil"] and row["min_damping"] is not None:
            guesses.append(msg("it has no soil, so it stays linear"))
            return None
    if nominal := NOMINAL_CURVES.get(kind):
        strain = nominal.reference_strain if strain is None else strain
        damping = nominal.max_damping if damping is None else damping
    if strain is None or damping is None:
        raise InputError(
            msg(
                "its soil {name!r} must be clay, sand, rock or one of your curves, unless it has a "
                "reference strain and a greatest damping",
                name=row["soil"],
            )
        )
    if strain < 1:  # from there on it is a way of keeping a layer linear, and no per cent
        check_range(COLUMNS["reference_strain"][1], strain, 1e-6, 0.03)
    return HardinDrnevich(strain, damping)
