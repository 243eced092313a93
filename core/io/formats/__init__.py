"""The formats of records. A new one is a module here, and its name in `_MODULES`."""

from functools import cache
from importlib import import_module
from typing import Protocol, cast

from ..source import Source
from ..trace import Trace

# The first to recognise a file reads it. Plain columns are what is left when none does.
_MODULES = (
    "seismic",
    "exported",
    "knet",
    "nied_csv",
    "jma",
    "bri",
    "peer",
    "cosmos",
    "geonet",
    "csmip",
    "smc",
    "esm",
    "itaca",
    "cwa",
    "asa",
    "afad",
    "sesame",
)


class Format(Protocol):
    """What a format's module holds."""

    NAME: str

    def recognise(self, source: Source) -> bool:
        """Cheaply, from the first lines or bytes."""

    def parse(self, source: Source) -> list[Trace]:
        """Every component in the file. Whatever is wrong with it raises InputError."""


@cache
def readers() -> tuple[Format, ...]:
    return tuple(cast(Format, import_module(f".{name}", __name__)) for name in _MODULES)
