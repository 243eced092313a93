"""The list of pages."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Page:
    file: str
    address: str
    title: str
    icon: str
    question: str = ""


# Keyed by the prefix of each page's settings.
PAGES = {
    "home": Page("home/page.py", "", "Home", "home"),
    "rec": Page(
        "records/page.py",
        "records",
        "Records",
        "folder_open",
        "What is loaded, and how strong was it?",
    ),
    "cor": Page(
        "correction/page.py", "correction", "Correction", "tune", "What did the ground really do?"
    ),
    "dir": Page(
        "direction/page.py",
        "direction",
        "Direction",
        "explore",
        "How much worse is the worst direction?",
    ),
    "att": Page(
        "attenuation/page.py",
        "attenuation",
        "Attenuation",
        "trending_down",
        "How strong is the shaking at this magnitude and distance?",
    ),
    "coh": Page(
        "coherence/page.py",
        "coherence",
        "Coherence",
        "layers",
        "How alike is the motion from place to place, and at depth?",
    ),
    "syn": Page(
        "synthetic/page.py",
        "synthetic",
        "Synthetic waves",
        "graphic_eq",
        "What would another near-field earthquake look like?",
    ),
    "map": Page(
        "trigger_map/page.py",
        "trigger-map",
        "Trigger map",
        "radar",
        "Which instruments triggered, and which records come first?",
    ),
}
