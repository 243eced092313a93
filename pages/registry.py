"""The list of pages. A page is a folder with a `page.py`, and one entry here."""

from dataclasses import dataclass

from core.model.message import msg


@dataclass(frozen=True)
class Page:
    address: str
    title: str
    question: str = ""
    # Whose paper the page puts to work.
    authors: str = ""
    # A result can be reported and added to the briefing.
    is_result: bool = True

    @property
    def file(self) -> str:
        return f"{self.address.replace('-', '_') or 'home'}/page.py"


# Keyed by the prefix of each page's settings.
PAGES = {
    "home": Page(
        "", msg("Home"), msg("Yure 揺れ: explore strong-motion records together"), is_result=False
    ),
    "rec": Page("records", msg("Records"), msg("What is loaded, and how strong was it?")),
    "eqk": Page("earthquake", msg("Earthquake"), msg("Where was it strongest?")),
    "sit": Page("sites", msg("Sites"), msg("How hard were my sites shaken, and which come first?")),
    "cmp": Page("compare", msg("Compare"), msg("How do these records differ?")),
    "cor": Page(
        "correction", msg("Correction"), msg("What did the ground really do?"), msg("Toki")
    ),
    "dir": Page(
        "direction",
        msg("Direction"),
        msg("How much worse is the worst direction?"),
        msg("Kawashima"),
    ),
    "att": Page(
        "attenuation",
        msg("Attenuation"),
        msg("How strong is the shaking at this magnitude and distance?"),
        msg("Kawashima"),
    ),
    "coh": Page(
        "coherence",
        msg("Coherence"),
        msg("How alike is the motion from place to place, and at depth?"),
        msg("Nakamura"),
    ),
    "syn": Page(
        "synthetic",
        msg("Synthetic waves"),
        msg("What motions should the design be checked with?"),
        msg("Hoshiya"),
    ),
    "map": Page(
        "trigger-map",
        msg("Trigger map"),
        msg("Which instruments triggered, and which records come first?"),
        msg("Yoshimi"),
    ),
    "soi": Page("soil", msg("Soil column"), msg("What does the ground do to the motion?")),
    "bri": Page("briefing", msg("Briefing"), msg("What shall we show the room?"), is_result=False),
}
