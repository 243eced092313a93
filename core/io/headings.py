"""What a table's columns hold, judged from their headings in English and Japanese."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .. import units
from ..model.distances import DISTANCE_NAMES, DistanceKind
from ..model.event import Scale
from ..model.measure import Horizontal, IntensityMeasure, Kind, sa
from ..model.message import msg
from .source import plain

_KM = "(dist|distance)?(km|m)?"
# After a word that may as well head a column of names, such as "Fault".
_SAID = "((dist|distance)(km|m)?|km)"
_DISTANCES = {
    "epicentral": (
        f"(epid|epicentral|repi|depi|震央距離|δ){_KM}|(epi|epicent(er|re)|delta){_SAID}",
    ),
    "hypocentral": (f"(hypd|hypocentral|rhypo?|震源距離){_KM}|hypo?{_SAID}",),
    "rupture": (
        f"(clstd|rrup|rcd|distanceto(the)?fault|(断層)?最短距離|断層距離){_KM}"
        f"|(rup|rupture|closest|fault){_SAID}",
    ),
    "joyner_boore": (f"(r?jb|joynerboore){_KM}",),
}
_SOIL_ROLES = {
    "thickness": ("((layer)?thick(ness)?|層厚|厚さ)h?(c?m|ft)?", "hm"),
    "bottom": ("(bottom(depth)?|depth(to|of)(bottom|base)|(層の?)?下端(深度|深さ))(gl)?(m|ft)?",),
    "vs": ("((s|shear)(wave)?velocity|(s|せん断|せん断弾性)波速度|vs)(vs)?([ck]?m|ft)?(s|sec)?",),
    "n_value": ("(spt|平均)?n(value|値|spt)?",),
    "density": (
        "((wet|bulk|mass)?density|(湿潤)?密度|rho|ρ)(ρ?t)?ρ?((t|k?g|mg)c?m3)?",
        "(unitweight|(湿潤)?単位体積重量|単位重量|γt?)(γt?)?((kn|tf?)m3)?",
    ),
    "soil": ("soil(type|name|class)?|curve|material|土質(名|区分|分類)?|土の種類",),
    "min_damping": ("(min(imum)?damping(ratio)?|h(min|0)|(最小|初期)減衰(定数|比)?(hmin|h0)?)",),
    "max_damping": ("(max(imum)?damping(ratio)?|hmax|最大減衰(定数|比)?(hmax)?)",),
    "damping": ("(damping(ratio)?|減衰(定数|比)?)h?", "h|d"),
    "reference_strain": (
        "ref(erence)?strain|(gamma|γ)(r|05)|[基規]準(せん断)?(ひずみ|歪み?)(γ(r|05))?",
    ),
    "strain": ("((shear)?strain|(せん断)?(ひずみ|歪み?))γ?|γ|gamma",),
    "modulus_ratio": ("modulus(ratio|reduction)|gg(0|o|max)|(せん断)?剛性(比|低下率)(gg0)?",),
}
# For each role, patterns for a heading in lower case with only letters and digits; best first.
ROLES = {
    "name": (
        "stationcode|code|sensor(id|name)?|観測点(コード|番号)|震度計番号|station|sta|観測点",
        "station(name|id)|site(name|code|id)?|name|record|id|観測点名称?|地点名?|名称|施設名称?|センサー?",
    ),
    "latitude": (
        "(station|site|sta?|観測点)(lat|latitude|緯度)(deg)?",
        "(lat|latitude|緯度|北緯)(deg|度|n|dms)?",
    ),
    "longitude": (
        "(station|site|sta?|観測点)(lon|long|lng|longitude|経度)(deg)?",
        "(lon|long|lng|longitude|経度|東経)(deg|度|e|dms)?",
    ),
    "x": ("(x|east|easting|x座標)m?",),
    "y": ("(y|north|northing|y座標)m?",),
    "sensor_depth": ("(sensordepth|設置深さ|設置深度)m?", "(depth|z|深さ|深度)m?"),
    "placement": ("placement|instloc|stationtype|設置場所",),
    "origin": ("origin",),
    "vs30": ("a?vs30(ms|msec)?(selectedforanalysis)?",),
    "event": (
        "(eq|event|earthquake|esmevent)(id|no|code)|地震(id|番号)",
        "event|eq|earthquake(name)?|eventname|地震名?",
        "(origin|event)time|発震時刻?|地震発生時刻",
    ),
    "event_name": ("event|earthquake(name)?|eventname|地震名?",),
    "magnitude": (
        "(earthquake|event|moment|jma)?(magnitude|mag)(mw|mj)?|mw|mj|mjma|m|(気象庁|モーメント)?マグニチュード|規模",
        "ms|ml|mb",
    ),
    "magnitude_scale": ("mag(nitude)?(scale|type)",),
    **_DISTANCES,
    "distance": (
        *(pattern for (pattern,) in _DISTANCES.values()),
        "(distance|dist|r|距離)(km)?|(distance|距離)m",
    ),
    "focal_depth": (
        "((focal|hypocent(er|re|ral)|hypo|event|ev|earthquake)depth|震源の?深さ)(km|m)?|(depth|深さ)km",
    ),
    "usable_from": ("usablefroms",),
    "usable_to": ("usabletos",),
    "usable_frequency": ("lowestuse?ablefreq(uency)?(avecomponent)?(hz)?",),
    "period": ("(period|t|周期)(s|sec|秒)?",),
    "sa": ("(p?sa[de]?|se|spectralacceleration|target|加速度応答\\w*)(g|gal|cms2|ms2)?",),
    **_SOIL_ROLES,
}
_ANY_ROLE = re.compile(
    "|".join(
        pattern
        for role, patterns in ROLES.items()
        if role not in ("x", "y", "sensor_depth", "period", "sa", *_SOIL_ROLES)
        for pattern in patterns
    )
)
_SCALES: dict[Scale, str] = {
    "Mw": ".*mw|moment.*|モーメント.*",
    "Mj": ".*mj|mjma|jma.*|気象庁.*",
    "Ms": "ms",
    "ML": "ml",
    "mb": "mb",
}
_PEAKS: dict[Kind, str] = {
    "pga": r"pga|amax|accel|(max|peak)(imum|ground)?acc(el(eration)?)?|最大加速度",
    "pgv": r"pgv|vmax|(max|peak)(imum|ground)?vel(ocity)?|最大速度",
    "pgd": r"pgd|dmax|(max|peak)(imum|ground)?disp(lacement)?|最大変位",
    "si": r"si値?|spectr(um|al)intensity",
    "jma": r"jmaintensity|ijma|計測震度",
}
_HORIZONTALS: dict[Horizontal, str] = {
    "larger": "larger|大きい方",
    "composed": "composed|rotd100|(水平)?(2成分)?合成",
    "geomean": "geomean|geometric mean|gm",
    "mean": "mean",
    "rotd50": "rotd50",
}
# One recorded horizontal, and the other.
_RECORDED = ("h1|n-?s|n|north|[bh]nn|x|南北", "h2|e-?w|e|east|[bh]ne|y|東西")
# A unit that has run into its name, as in "PGAgal".
_UNIT_ENDING = "(g|gal|c?ms(ec)?2?|kine|[cm]?m)?"
_PERIOD = re.compile(r"(p?sa|加速度応答)?(t=?)?(\d+\.?\d*)(s|sec|秒)?")
_LONGEST_PERIOD_S = 20


class KnownFlatfile(NamedTuple):
    """A well-known flatfile, whose headings leave unsaid what its documents say."""

    name: str
    marker: str
    units: dict[Kind, str]
    component: Horizontal = "other"
    magnitude_scale: Scale = ""
    # Whether its spectra are ω²·Sd.
    is_pseudo: bool = False


_LAYOUTS = (
    KnownFlatfile(msg("NGA-West2's flatfile"), "rotdpercentile", {"sa": "g"}, "rotd50", "Mw", True),
    KnownFlatfile(
        msg("ESM's flatfile"),
        "upga|rotd50pga",
        {"pga": "gal", "pgv": "cm/s", "pgd": "cm", "sa": "gal"},
    ),
    KnownFlatfile(
        msg("GEM's station table"), "pg[av]value", {"pga": "g", "pgv": "cm/s", "sa": "g"}
    ),
    KnownFlatfile(
        msg("ShakeMap's table of peaks"), "netid", {"pga": "%g", "pgv": "cm/s", "sa": "%g"}
    ),
    KnownFlatfile(msg("PEER's search results"), "spectralordinate", {}, magnitude_scale="Mw"),
)


class MeasureColumn(NamedTuple):
    """`recorded` is 1 or 2 for a column of one recorded horizontal, and otherwise 0."""

    column: int
    measure: IntensityMeasure
    recorded: int = 0


def key(heading: str) -> str:
    """A heading as the patterns see it. A unit in the name and again below it counts once."""
    text = re.sub(r"</?(i|b|em|su[bp])>", "", plain(heading).lower())
    return re.sub(r"[\W_]", "", re.sub(r"_(\w+) \(\1\)$", r"_\1", text))


def find(keys: Sequence[str], role: str) -> int | None:
    patterns = (re.compile(pattern) for pattern in ROLES[role])
    hits = (k for pattern in patterns for k, name in enumerate(keys) if pattern.fullmatch(name))
    return next(hits, None)


def is_role(heading: str) -> bool:
    """Whether a heading names anything but a measure, such as a latitude or a distance."""
    return bool(_ANY_ROLE.fullmatch(key(heading)))


def layout(keys: Sequence[str]) -> KnownFlatfile | None:
    return next(
        (flatfile for flatfile in _LAYOUTS if any(re.fullmatch(flatfile.marker, k) for k in keys)),
        None,
    )


def distance_kind(heading: str) -> DistanceKind | None:
    """Which distance a heading says it is. A plain "Distance" does not say."""
    return next((kind for kind in DISTANCE_NAMES if find([key(heading)], kind) is not None), None)


def magnitude_scale(heading: str) -> Scale:
    return next(
        (scale for scale, pattern in _SCALES.items() if re.fullmatch(pattern, key(heading))), ""
    )


def measure_columns(headings: Sequence[str]) -> list[MeasureColumn]:
    """The columns of peaks, intensity and SA. Those that sum up both horizontals come first.

    >>> columns = measure_columns(["rotD50_T0_200", "U_T90", "PGV (kine)"])
    >>> [column.measure.slug for column in columns]
    ['0.2', 'pgv']
    """
    names = [plain(heading).lower() for heading in headings]
    if "psa03" in names:  # ShakeMap counts periods in tenths of a second
        names = [re.sub(r"^psa(\d)(\d)$", r"psa\1.\2", name) for name in names]
    if "w_pga" in names:  # ESM's U and V are the horizontals; elsewhere either may be the vertical
        names = [re.sub("^v_", "h2_", re.sub("^u_", "h1_", name)) for name in names]
    found = filter(None, (_measure_column(k, name) for k, name in enumerate(names)))
    return sorted(found, key=lambda found_column: bool(found_column.recorded))


def _measure_column(column: int, heading: str) -> MeasureColumn | None:
    text = _without_unit(re.sub(r"(?<=\d)[_p](?=\d+s?(_|$))", ".", heading))
    component: Horizontal = "other"
    recorded = 0
    for name, pattern in _HORIZONTALS.items():
        text, count = _without_word(pattern, text)
        component = name if count else component
    for number, pattern in enumerate(_RECORDED, 1):
        text, count = _without_word(pattern, text)
        recorded = number if count else recorded
    text = re.sub(r"[^\w.=]|_|value", "", text)
    for kind, pattern in _PEAKS.items():
        if re.fullmatch(f"({pattern}){_UNIT_ENDING}", text.replace(".", "")):
            return MeasureColumn(column, IntensityMeasure(kind, component=component), recorded)
    if (period := _PERIOD.fullmatch(text)) and 0 < float(period[3]) <= _LONGEST_PERIOD_S:
        return MeasureColumn(column, sa(float(period[3])).of(component), recorded)
    return None


def _without_word(pattern: str, text: str) -> tuple[str, int]:
    return re.subn(rf"(?<![a-z])({pattern})(?![a-z0-9])", " ", text)


def _without_unit(heading: str) -> str:
    text = re.sub(
        r"[(\[]([^()\[\]]+)[)\]]", lambda part: "" if units.canonical(part[1]) else part[0], heading
    )
    words = re.split(r"[\s_]+", text.strip())
    counts = (n for n in (3, 2, 1) if len(words) > n and units.canonical("/".join(words[-n:])))
    return " ".join(words[: len(words) - next(counts, 0)])
