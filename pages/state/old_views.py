"""Views that slides and project files of version 2 hold, in today's settings.

A view holds only what differs from the defaults. So where a default has changed, the old one is
written into it.
"""

from collections.abc import Mapping
from dataclasses import replace

from core.project.briefing import VIEW_VERSION, Slide

# The settings whose default has changed, each with the one that it had.
_OLD_DEFAULTS = {
    "demo": "1",
    "att.tab": "distance",
    "att.data": "library",
    "coh.event": "1",
    "eqk.view": "all",
    "cmp.part": "composed",
    **{f"{page}.type": "crustal" for page in ("att", "eqk", "cmp", "syn")},
    **{f"{page}.table.distance.unstated": "epicentral" for page in ("att", "eqk", "map")},
}
_KOBE = {"map.lat": "34.6", "map.lon": "135.04", "map.m": "7.3", "map.depth": "16"}
# In a slide's fingerprint, this stands for controls that cannot be compared with today's.
OTHER_CONTROLS = "0000"


def upgraded(page: str, settings: Mapping[str, str], version: int) -> tuple[str, dict[str, str]]:
    """The page and the settings that show today what these showed."""
    if version >= VIEW_VERSION:
        return page, dict(settings)
    implied = dict(_OLD_DEFAULTS)
    if settings.keys() & _KOBE.keys():
        implied |= _KOBE | {"map.stations": "cities"}
    if settings.get("map.own") == "1" or settings.get("map.tab") == "refit":
        implied["map.data"] = "library"
    if settings.get("coh.array") != "none":
        implied["coh.tab"] = "pairs"
    if (settings.get("att.tab"), settings.get("att.data")) == ("classes", "jb"):
        implied["att.law"] = "larger"
    if "att.m" in settings or settings.get("att.tab") == "classes":
        implied["att.convert"] = "0"
    if settings.get("syn.source") != "record":
        implied["syn.scale"] = "unit"
    if not settings.keys() & {"syn.records", "rec.selected"}:
        if settings.get("syn.source") == "record":
            implied["syn.records"] = "ridgecrest-ccc,ridgecrest-clc,ridgecrest-tow2"
        elif settings.get("syn.group") == "hand" and "record" not in settings:
            implied["syn.records"] = "ridgecrest-ccc"
    return _with_site_ratios_moved(page, implied | dict(settings))


def _with_site_ratios_moved(page: str, settings: dict[str, str]) -> tuple[str, dict[str, str]]:
    """They were a tab of Compare, and had no computed ratio over them."""
    if settings.get("cmp.tab") not in ("borehole", "hv"):
        return page, settings
    for name in ("tab", "station", "window", "bandwidth"):
        if f"cmp.{name}" in settings:
            settings[f"soi.{name}"] = settings.pop(f"cmp.{name}")
    return "soi" if page == "cmp" else page, settings | {"soi.overlay": "0"}


def upgraded_slide(slide: Slide) -> Slide:
    if slide.version >= VIEW_VERSION:
        return slide
    page, settings = upgraded(slide.page, slide.settings, slide.version)
    # The old defaults of other pages would only lengthen its address.
    kept = {key for key in settings if key in slide.settings or key.split(".")[0] in (page, "demo")}
    return replace(
        slide,
        page=page,
        settings={key: settings[key] for key in kept},
        fingerprint=slide.fingerprint[: -len(OTHER_CONTROLS)] + OTHER_CONTROLS,
        version=VIEW_VERSION,
    )
