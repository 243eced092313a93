import io

from core import Recipe
from core.demo.bundled import real_records
from core.io.source import Source
from core.model.message import msg
from core.project.file import project_chunks, read_into
from core.project.library import Library
from core.project.storage.registry import ProjectRegistry
from core.project.storage.store import Store
from tests import writers

ROWS = writers.shaking()
STATIONS = "name,lat,lon\nA,35,139\nB,36,140\n"
BARE = "\n".join(f"{a} {b}" for a, b in ROWS[:2].T)


def add(library, answers=None, **files):
    sources = [
        Source(name, text.encode() if isinstance(text, str) else text)
        for name, text in files.items()
    ]
    return list(library.load(sources, answers))


def make_busy(library):
    """Something of every kind that a library holds."""
    jma, counts, _ = add(
        library,
        a=writers.jma(ROWS),
        b=writers.write("miniseed", ROWS),
        ew=writers.knet(ROWS[1], "E-W"),
        list=STATIONS,
        bare=BARE,
    )
    library.edit([counts], {"unit": "gal", "event.name": "地震", "h1.azimuth_deg": 12.0})
    library.set_recipe([jma.id], Recipe("smac-band", air_spring_hz=30))
    library.set_facts("briefing", {"s1": {"title": "強震"}}, msg("Loaded files"))
    library.remove(["pacoima"])
    return library


def everything(library):
    """All that a visitor could tell about a library."""
    return {
        "records": [
            (one.id, one.digest) for one in library.records(real_records().values()).values()
        ],
        "samples": [one.series("h1").tolist() for one in library.records().values()],
        "tables": [(key, one.digest) for key, one in library.tables.items()],
        "edits": dict(library.edits),
        "recipes": dict(library.recipes),
        "facts": [dict(library.facts(kind)) for kind in ("event", "table", "briefing")],
        "unanswered": list(library.assembler.unconfirmed),
    }


class Server:
    """A store as one run of a server has it open, with `who` at the keyboard."""

    def __init__(self, folder, who="aiko", **options):
        self.who = who
        self.store = Store(folder, **options)
        self.registry = ProjectRegistry(self.store, lambda: self.who)

    def stop(self):
        self.store._database.close()

    def library(self):
        return self.registry.library((self.registry.own() or self.registry.create()).id)


def files_in(folder):
    return sorted(path for path in (folder / "blobs").rglob("*") if path.is_file())


def save_project(library, settings, page=""):
    return b"".join(project_chunks(library, settings, page))


def open_project(data):
    """A project file's library, in memory, with its settings and its page."""
    saved = read_into(library := Library(), io.BytesIO(data))
    return library, saved.settings, saved.page
