"""A recipe: which correction a record gets, with every constant. It saves as JSON and in links."""

import json
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from ..errors import InputError
from ..model.record import Record, Slot

FORMAT = "yure-recipe"
VERSION = 1

PRESETS = {
    "auto": "Automatic",
    "as-recorded": "As recorded",
    "band-pass": "Band-pass",
    "smac-band": "SMAC instrument and band (Kawashima)",
    "smac-long-period": "SMAC long-period noise (Toki)",
    "zero-line": "Zero-line shifts",
}
AUTO_HIGH_PASS_HZ = 0.1


def _number(
    default: float | None, slug: str, low: float, high: float, *, blank: bool = False
) -> Any:
    """A numeric field with its name in links and its range, which also bounds its control."""
    blank = blank or default is None
    return field(default=default, metadata=dict(slug=slug, low=low, high=high, blank=blank))


@dataclass(frozen=True)
class Recipe:
    """Only the fields of the chosen preset take effect; the time window applies to all.

    >>> Recipe.from_slug(Recipe("band-pass", high_pass_hz=0.3).slug).high_pass_hz
    0.3
    """

    preset: str = "auto"
    start_s: float | None = _number(None, "from", -1e4, 1e6)
    end_s: float | None = _number(None, "to", -1e4, 1e6)
    # band-pass: a Butterworth filter with so many poles each way
    high_pass_hz: float = _number(0.1, "hp", 0.01, 10)
    low_pass_hz: float | None = _number(25.0, "lp", 0.5, 250, blank=True)
    poles: int = _number(2, "poles", 1, 8)
    # smac-band: the trapezoid's corners and the pendulum
    f_ll_hz: float = _number(0.1, "fll", 0.01, 5)
    f_lu_hz: float = _number(1 / 3, "flu", 0.02, 10)
    f_ul_hz: float = _number(12.0, "ful", 1, 100)
    f_uu_hz: float = _number(25.0, "fuu", 2, 250)
    instrument_period_s: float = _number(0.14, "t0", 0, 1)
    instrument_damping: float = _number(1.0, "h", 0.05, 5)
    air_spring_hz: float | None = _number(None, "air", 1, 500)
    # smac-long-period: a level of None is estimated from the record
    level_h1_gal: float | None = _number(None, "a1", 0, 100)
    level_h2_gal: float | None = _number(None, "a2", 0, 100)
    level_ud_gal: float | None = _number(None, "az", 0, 100)
    smoothing_ratio: float = _number(0.2, "smooth", 0, 1)
    search_up_to_hz: float = _number(2.0, "search", 0.1, 25)
    longest_period_s: float | None = _number(None, "longest", 10, 100)
    # zero-line
    most_shifts: int = _number(4, "shifts", 1, 8)

    def __post_init__(self) -> None:
        if not isinstance(self.preset, str) or self.preset not in PRESETS:
            raise InputError(f"the preset must be one of {', '.join(PRESETS)}, not {self.preset!r}")
        for spec in fields(self)[1:]:
            value, low, high = getattr(self, spec.name), spec.metadata["low"], spec.metadata["high"]
            if value is None and spec.metadata["blank"]:
                continue
            whole = spec.type is int
            number = isinstance(value, int | float) and not isinstance(value, bool)
            if not number or not low <= value <= high or (whole and value != int(value)):
                kind = "a whole number" if whole else "a number"
                raise InputError(f"{spec.name} must be {kind} from {low} to {high}, not {value!r}")
            object.__setattr__(self, spec.name, int(value) if whole else float(value))

    def level_gal(self, slot: Slot) -> float | None:
        return getattr(self, f"level_{slot}_gal")

    def resolved(self, record: Record) -> "Recipe":
        """What `auto` means for this record; any other recipe is itself."""
        if self.preset != "auto":
            return self
        if record.corrected:
            return Recipe("as-recorded", self.start_s, self.end_s)
        return Recipe("band-pass", self.start_s, self.end_s, AUTO_HIGH_PASS_HZ, None)

    def describe(self, record: Record) -> str:
        """A few words on what this does to a record."""
        it = self.resolved(record)
        band = f"band-pass {it.high_pass_hz:g} to {it.low_pass_hz or 0:g} Hz"
        words = {
            "as-recorded": "as supplied, already corrected" if record.corrected else "as recorded",
            "band-pass": (band if it.low_pass_hz else f"high-pass {it.high_pass_hz:g} Hz")
            + f", {it.poles} poles each way",
            "smac-band": "SMAC instrument correction and " * (it.instrument_period_s > 0)
            + f"Kawashima's band, {it.f_lu_hz:.3g} to {it.f_ul_hz:g} Hz",
            "smac-long-period": "Toki's SMAC noise subtraction"
            + (f", periods over {it.longest_period_s:g} s cut" if it.longest_period_s else ""),
            "zero-line": "zero-line shifts removed",
        }[it.preset]
        words += f", from {it.start_s:g} s" if it.start_s is not None else ""
        return words + (f", up to {it.end_s:g} s" if it.end_s is not None else "")

    @property
    def slug(self) -> str:
        """The preset and what differs from the defaults, such as `band-pass~hp_0.3`."""
        changed = [
            f"{spec.metadata['slug']}_{'' if value is None else value}"
            for spec in fields(self)[1:]
            if (value := getattr(self, spec.name)) != spec.default
        ]
        return "~".join([self.preset, *changed])

    @classmethod
    def from_slug(cls, slug: str) -> "Recipe":
        preset, *parts = slug.split("~")
        names = {spec.metadata["slug"]: spec.name for spec in fields(cls)[1:]}
        values: dict[str, Any] = {}
        for part in parts:
            key, _, text = part.partition("_")
            try:
                values[names[key]] = float(text) if text else None
            except (KeyError, ValueError):
                raise InputError(f"{part!r} is not a setting of a recipe") from None
        return cls(preset, **values)

    def to_json(self) -> str:
        return json.dumps({"format": FORMAT, "version": VERSION} | asdict(self), indent=2) + "\n"

    @classmethod
    def from_json(cls, text: str | bytes) -> "Recipe":
        try:
            saved = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"the recipe is not valid JSON: {error}") from None
        if not isinstance(saved, dict) or saved.pop("format", None) != FORMAT:
            raise InputError(f'this is not a Yure recipe: it lacks "format": "{FORMAT}"')
        if (version := saved.pop("version", None)) != VERSION:
            raise InputError(f"the recipe has version {version}; this Yure reads {VERSION}")
        if unknown := saved.keys() - {spec.name for spec in fields(cls)}:
            raise InputError(f"the recipe has unknown settings: {', '.join(sorted(unknown))}")
        return cls(**saved)


# The paper's band alone, for records from instruments that need no correction.
PAPER_BAND = Recipe("smac-band", instrument_period_s=0.0)
