"""Choosing a spectrum to compare with or match to: a design code's, a law's, or an upload."""

from core.attenuation import laws
from core.attenuation.law import Law
from core.attenuation.scenario import ROUTES, Conditions, Scenario
from core.design_spectra import (
    DESIGN_SPECTRA,
    GROUND_TYPES,
    ROAD_BRIDGE_MOTIONS,
    Target,
    design_target,
    law_target,
    target_from_table,
)
from core.model.distances import DISTANCE_NAMES, DistanceKind
from core.model.message import msg
from core.model.record import Record
from pages.pickers import observed, tables
from pages.ui import controls

KINDS = {
    **ROAD_BRIDGE_MOTIONS,
    "rare": DESIGN_SPECTRA["1461-rare"].title,
    "very-rare": DESIGN_SPECTRA["1461-very-rare"].title,
    "law": msg("A law's spectrum for a scenario"),
    "table": msg("An uploaded spectrum"),
}


def of_kind(page: str, kind: str) -> Target:
    """The settings of one of `KINDS`. An upload that is not ready raises InputError."""
    if kind == "law":
        offered = laws.with_spectra()
        names = {slug: law.name for slug, law in offered.items()}
        law = offered[controls.choice(f"{page}.law", msg("Law"), names)]
        return law_target(law, choose_scenario(page, law))
    if kind == "table":
        target = _uploaded(f"{page}.target")
    elif kind in ROAD_BRIDGE_MOTIONS:
        ground = controls.choice(
            f"{page}.ground",
            msg("Ground type"),
            GROUND_TYPES,
            "g2",
            kind="buttons",
            help=msg("By the ground's natural period: I below 0.2 s, II below 0.6 s, III beyond."),
        )
        target = design_target(f"{kind}-{ground}")
    else:
        target = design_target(f"1461-{kind}")
    return target.times(controls.number(f"{page}.zone", msg("Zone factor"), 1, 0.1, 5, 0.05))


def choose_scenario(page: str, law: Law, record: Record | None = None) -> Scenario:
    """What a law is asked about. It opens on a record's earthquake, and on its best distance."""
    magnitude, km, usual, hint = 6.5, 20.0, Conditions(), ""
    kind: DistanceKind = "epicentral"
    if record:
        event, distances = record.event, record.distances
        hint = msg("At first that of {name}, if it is known", name=record.name)
        known = [
            route.given for route in ROUTES[law.distance] if distances.km(route.given) is not None
        ]
        kind = known[0] if known else law.distance
        if (own_km := distances.km(kind)) is not None:
            km = round(min(max(own_km, 0.1), 2000), 1)
        own = event.magnitude_in(law.magnitude_scale)
        magnitude = 7 if own is None else round(min(max(own, 3), 9.5), 2)
        usual = Conditions(
            depth_km=usual.depth_km if event.depth_km is None else max(event.depth_km, 0),
            source_type=event.source_type,
            vs30_m_s=record.station.vs30_m_s or usual.vs30_m_s,
        )
    label = msg("{name} ({unit})", name=msg("Magnitude"), unit=law.magnitude_scale)
    magnitude = controls.number(f"{page}.m", label, magnitude, 3, 9.5, 0.1, help=hint)
    label = msg("{name} ({unit})", name=DISTANCE_NAMES[kind], unit="km")
    km = controls.number(f"{page}.km", label, km, 0.1, 2000, 5, help=hint)
    return observed.choose_conditions(page, [law], usual).at(magnitude, km, kind)


def _uploaded(key: str) -> Target:
    table = tables.choose_table(
        key,
        msg("a target spectrum"),
        lambda upload: upload.has("period", "sa"),
        msg("It needs columns of period in s and 5 % SA."),
    )
    (period,) = tables.Picker(key, table).columns({"period": msg("Period (s)")})
    return target_from_table(table, period, *tables.choose_acceleration(key, "SA", table, "sa"))
