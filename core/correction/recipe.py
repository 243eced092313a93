"""A recipe: which correction a record gets, with every constant. It saves as JSON and in links."""

import json
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any

from ..errors import InputError
from ..model.message import Message, joined, msg
from ..model.record import SLOTS, Record, Slot
from ..processing.arguments import check_number

FORMAT = "yure-recipe"
# Version 2 adds the break times.
VERSION = 2

PRESETS = {
    "auto": msg("Automatic"),
    "as-recorded": msg("As recorded"),
    "band-pass": msg("Band-pass"),
    "smac-band": msg("SMAC instrument and band (Kawashima)"),
    "smac-long-period": msg("SMAC long-period noise (Toki)"),
    "zero-line": msg("Zero-line shifts"),
}
AUTO_HIGH_PASS_HZ = 0.1


def break_fields(slot: Slot) -> tuple[str, str]:
    return f"break1_{slot}_s", f"break2_{slot}_s"


_BREAK_FIELDS = [name for slot in SLOTS for name in break_fields(slot)]
_OWN_FIELDS = ["start_s", "end_s", *(f"level_{slot}_gal" for slot in SLOTS), *_BREAK_FIELDS]


def _number(
    default: float | None, slug: str, low: float, high: float, *, blank: bool = False
) -> Any:
    """A numeric field with its name in links and its range, which also bounds its control."""
    blank = blank or default is None
    return field(default=default, metadata=dict(slug=slug, low=low, high=high, blank=blank))


@dataclass(frozen=True)
class Recipe:
    """Only the fields of the chosen preset take effect; the time window applies to all.

    Args:
        preset: "auto", "as-recorded", "band-pass", "smac-band", "smac-long-period" or "zero-line".
        start_s, end_s: The time window, on the file's own time axis; None keeps that end.
        high_pass_hz, low_pass_hz, poles: For "band-pass", a Butterworth filter with so many poles
            each way. A low-pass corner of None leaves the high frequencies alone.
        f_ll_hz, f_lu_hz, f_ul_hz, f_uu_hz: For "smac-band", the corners of Kawashima's trapezoid.
        instrument_period_s, instrument_damping, air_spring_hz: Its pendulum. A period of 0 leaves
            the instrument uncorrected, and an air spring of None is rigid.
        level_h1_gal, level_h2_gal, level_ud_gal: For "smac-long-period", Toki's noise level of
            each component; None estimates it.
        smoothing_ratio, search_up_to_hz: That estimate's window over frequency, and its reach.
        longest_period_s: Longer periods are cut after Toki's subtraction; None cuts nothing.
        most_shifts: For "zero-line", how many shifts are looked for.
        break1_h1_s, break2_h1_s, and the same for h2 and ud: Times on the file's own axis at which
            that component's zero line shifts, in place of those that fit best.

    >>> Recipe.from_slug(Recipe("band-pass", high_pass_hz=0.3).slug).high_pass_hz
    0.3
    """

    preset: str = "auto"
    start_s: float | None = _number(None, "from", -1e4, 1e6)
    end_s: float | None = _number(None, "to", -1e4, 1e6)
    # band-pass
    high_pass_hz: float = _number(0.1, "hp", 0.01, 10)
    low_pass_hz: float | None = _number(25.0, "lp", 0.5, 250, blank=True)
    poles: int = _number(2, "poles", 1, 8)
    # smac-band
    f_ll_hz: float = _number(0.1, "fll", 0.01, 5)
    f_lu_hz: float = _number(1 / 3, "flu", 0.02, 10)
    f_ul_hz: float = _number(12.0, "ful", 1, 100)
    f_uu_hz: float = _number(25.0, "fuu", 2, 250)
    instrument_period_s: float = _number(0.14, "t0", 0, 1)
    instrument_damping: float = _number(1.0, "h", 0.05, 5)
    air_spring_hz: float | None = _number(None, "air", 1, 500)
    # smac-long-period
    level_h1_gal: float | None = _number(None, "a1", 0, 100)
    level_h2_gal: float | None = _number(None, "a2", 0, 100)
    level_ud_gal: float | None = _number(None, "az", 0, 100)
    smoothing_ratio: float = _number(0.2, "smooth", 0, 1)
    search_up_to_hz: float = _number(2.0, "search", 0.1, 25)
    longest_period_s: float | None = _number(None, "longest", 10, 100)
    # zero-line
    most_shifts: int = _number(4, "shifts", 1, 8)
    break1_h1_s: float | None = _number(None, "b1h1", -1e4, 1e6)
    break2_h1_s: float | None = _number(None, "b2h1", -1e4, 1e6)
    break1_h2_s: float | None = _number(None, "b1h2", -1e4, 1e6)
    break2_h2_s: float | None = _number(None, "b2h2", -1e4, 1e6)
    break1_ud_s: float | None = _number(None, "b1ud", -1e4, 1e6)
    break2_ud_s: float | None = _number(None, "b2ud", -1e4, 1e6)

    def __post_init__(self) -> None:
        if not isinstance(self.preset, str) or self.preset not in PRESETS:
            raise InputError(
                msg(
                    "the preset must be one of {presets}, not {value}",
                    presets=", ".join(PRESETS),
                    value=repr(self.preset),
                )
            )
        for spec in fields(self)[1:]:
            value, low, high = getattr(self, spec.name), spec.metadata["low"], spec.metadata["high"]
            if value is None and spec.metadata["blank"]:
                continue
            whole = spec.type is int
            check_number(spec.name, value, low, high, whole=whole)
            object.__setattr__(self, spec.name, int(value) if whole else float(value))

    def level_gal(self, slot: Slot) -> float | None:
        return getattr(self, f"level_{slot}_gal")

    def breaks_s(self, slot: Slot) -> list[float]:
        """The break times that are given for one component."""
        times_s = (getattr(self, name) for name in break_fields(slot))
        return [time_s for time_s in times_s if time_s is not None]

    def handed_to(self, other: "Recipe") -> "Recipe":
        """This method for another record, which keeps its own window, levels and break times."""
        return replace(self, **{name: getattr(other, name) for name in _OWN_FIELDS})

    def portable(self) -> "Recipe":
        """Without the time window, noise levels and break times, which suit one record alone."""
        return self.handed_to(Recipe())

    def resolved(self, record: Record) -> "Recipe":
        """What `auto` means for this record; any other recipe is itself."""
        if self.preset != "auto":
            return self
        if record.corrected:
            return Recipe("as-recorded", self.start_s, self.end_s)
        return Recipe("band-pass", self.start_s, self.end_s, AUTO_HIGH_PASS_HZ, None)

    def describe(self, record: Record | None = None) -> Message:
        """A few words on what this does, to one record or in general."""
        return joined(self.clauses(record))

    def clauses(self, record: Record | None = None) -> list[Message]:
        """The method, and then whatever qualifies it."""
        recipe = self.resolved(record) if record else self
        as_supplied = recipe.preset == "as-recorded" and record and record.corrected
        found = [msg("as supplied, already corrected")] if as_supplied else recipe._method_clauses()
        if recipe.start_s is not None:
            found.append(msg("from {time_s:g} s", time_s=recipe.start_s))
        if recipe.end_s is not None:
            found.append(msg("up to {time_s:g} s", time_s=recipe.end_s))
        return found

    def _method_clauses(self) -> list[Message]:
        if self.preset == "band-pass":
            poles = msg("{poles} poles each way", poles=self.poles)
            if self.low_pass_hz is None:
                return [msg("high-pass {low:g} Hz", low=self.high_pass_hz), poles]
            corners = dict(low=self.high_pass_hz, high=self.low_pass_hz)
            return [msg("band-pass {low:g} to {high:g} Hz", **corners), poles]
        if self.preset == "smac-band":
            band = msg("{low:.3g} to {high:g} Hz", low=self.f_lu_hz, high=self.f_ul_hz)
            if self.instrument_period_s:
                return [msg("SMAC instrument correction and Kawashima's band"), band]
            return [msg("Kawashima's band"), band]
        if self.preset == "smac-long-period":
            found = [msg("Toki's SMAC noise subtraction")]
            if self.longest_period_s:
                found.append(msg("periods over {period_s:g} s cut", period_s=self.longest_period_s))
            return found
        if self.preset == "auto":
            return [msg("the automatic correction")]
        return [msg("zero-line method") if self.preset == "zero-line" else msg("as recorded")]

    def constants(self) -> list[Message]:
        """The method's settings that `describe` leaves out, for a corrected record's history."""
        found = []
        if self.preset == "smac-band":
            ends = dict(low=self.f_ll_hz, high=self.f_uu_hz)
            found.append(msg("falling to zero at {low:g} and {high:g} Hz", **ends))
            if self.instrument_period_s:
                pendulum = dict(period_s=self.instrument_period_s, damping=self.instrument_damping)
                found.append(msg("pendulum of {period_s:g} s and h = {damping:g}", **pendulum))
                if self.air_spring_hz:
                    found.append(msg("air spring at {hz:g} Hz", hz=self.air_spring_hz))
        elif self.preset == "smac-long-period":
            search = dict(ratio=self.smoothing_ratio, hz=self.search_up_to_hz)
            found.append(msg("smoothed over {ratio:g} f and searched up to {hz:g} Hz", **search))
        elif self.preset == "zero-line":
            found.append(msg("shifts sought: up to {count}", count=self.most_shifts))
        return found

    @property
    def slug(self) -> str:
        """For links and stores: the preset and what is not default, as in `band-pass~hp_0.3`."""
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
                raise InputError(msg("{text!r} is not a setting of a recipe", text=part)) from None
        return cls(preset, **values)

    def to_json(self) -> str:
        """The recipe as a file's text, which `from_json` and `yure-measure --recipe` read."""
        return json.dumps({"format": FORMAT, "version": VERSION} | asdict(self), indent=2) + "\n"

    @classmethod
    def from_json(cls, text: str | bytes) -> "Recipe":
        try:
            saved = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(msg("the recipe is not valid JSON: {cause}", cause=error)) from None
        if not isinstance(saved, dict) or saved.pop("format", None) != FORMAT:
            raise InputError(
                msg('this is not a Yure recipe: it lacks "format": "{name}"', name=FORMAT)
            )
        if (version := saved.pop("version", None)) not in (1, VERSION):
            raise InputError(
                msg(
                    "the recipe has version {found}; this Yure reads up to {known}",
                    found=version,
                    known=VERSION,
                )
            )
        if unknown := saved.keys() - {spec.name for spec in fields(cls)}:
            raise InputError(
                msg("the recipe has unknown settings: {names}", names=joined(sorted(unknown)))
            )
        return cls(**saved)


def as_recipe(recipe: Recipe | str) -> Recipe:
    """A recipe, or the name of a preset."""
    return recipe if isinstance(recipe, Recipe) else Recipe(recipe)


# Kawashima's band alone, for records from instruments that need no correction.
PAPER_BAND = Recipe("smac-band", instrument_period_s=0.0)
