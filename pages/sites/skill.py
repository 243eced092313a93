"""How good the estimate is on this very earthquake: each station, estimated without itself."""

from core.errors import InputError
from core.model.measure import IntensityMeasure
from core.model.message import joined, msg
from core.provenance import with_facts
from pages.sites import figures
from pages.sites.inputs import Shaking
from pages.ui import show


def draw(shaking: Shaking, measure: IntensityMeasure) -> None:
    field = shaking.field(measure)
    if not len(field.stations):
        raise InputError(msg("With no station in the law's range, there is nothing to test it on."))
    skill, stations = field.skill, field.stations

    def error_words(error: float) -> str:
        return f"×/÷ {10**error:.2f}" if measure.is_amplitude else f"± {error:.2f}"

    ours, laws = (error_words(skill.error_of(v)) for v in (skill.estimate.median, skill.by_law))
    simulated = msg("simulated") if stations.simulated.any() else ""
    show.numbers(
        shaking.heading,
        (msg("Typical error"), ours, msg("with the other stations")),
        (msg("The law alone"), laws, ""),
        (msg("Inside the 90 % range"), f"{100 * skill.inside.mean():.0f} %", simulated),
    )
    show.sentence(
        msg(
            "Estimated without their own records, {inside:,} of {count:,} stations fall inside "
            "their 90 % range.",
            inside=skill.inside.sum(),
            count=len(stations),
        )
    )
    show.caveat(*field.warnings, field.too_low_words)
    show.chart(figures.skill(field), "skill")
    columns = {
        "station": stations.names,
        "latitude_deg": stations.latitude_deg,
        "longitude_deg": stations.longitude_deg,
        "observed": skill.observed,
        "median": skill.estimate.median,
        "low": skill.estimate.low,
        "high": skill.estimate.high,
        "law_alone": skill.by_law,
        "simulated": stations.simulated,
    }
    facts = {
        "measure": measure.name,
        "unit": measure.unit,
        "component": field.measure.component,
        "event": shaking.event.label,
        "notes": joined([*field.warnings, *field.notes], " "),
    }
    show.download_table(
        msg("Download the table"), "left-out-in-turn", lambda: with_facts(columns, facts)
    )
    model = field.kriging.covariance
    correlation = msg(
        "The correlation has a range of {km:g} km, and {share:.0f} % of the variance is each "
        "place's own.",
        km=model.range_km,
        share=100 * model.nugget_share,
    )
    show.small_print(correlation, *field.notes)
