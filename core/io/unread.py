"""Formats that are known but have no reader, so that each is refused by its name."""

import re

from ..errors import InputError
from ..model.message import msg
from .source import Source

# The name, and a pattern for the first bytes.
_FORMATS = {
    "Kinemetrics EVT": rb"K[\x00\x01].{14}KMI|KMI",
    "SEED": rb"\d{6}V[ *]",
    "miniSEED 3": rb"MS\x03",
    "SEG-2": rb"(\x55\x3a|\x3a\x55)[\x00\x01]{2}",
    "SEG-Y": rb"\xc3[\x40\xf0]\xf1|C 1 CLIENT",
    "WIN32": rb"\x0a[\x00-\x02]\x00\x00|\x00{4}(\x19|\x20)[\x00-\x99][\x01-\x12][\x01-\x31]",
    "GSE": rb"(.{0,400}\n)?(WID[12]|XW01)\s",
    "HDF5 (ASDF)": rb"\x89HDF",
    "MATLAB": rb"MATLAB \d",
    "NumPy": rb"\x93NUMPY",
    "Parquet": rb"PAR1",
    "SAC alphanumeric": rb"(?=.{0,1200}-12345\.0)(( +[-+.\dEe]+){5} *\r?\n){14}( +-?\d+){5} *\r?\n",
    "SEED RESP": rb"(#[^\n]*\n)*B050F03",
    "BHRC (Iran)": rb"\s*\* *VOL\d+DS",
    "USC": rb"(?i:[^\n]{0,60}OF (UN)?CORRECTED ACCELEROGRAM DATA OF)",
    "Caltech": rb"(?i:\s*(UN)?CORRECTED ACCELEROGRAM)",
}
_ARCHIVES = {"7z": rb"7z\xbc\xaf", "RAR": rb"Rar!\x1a", "LZH": rb"..-lh\d-"}


def refuse_by_name(source: Source) -> None:
    """Raise InputError if a file that no reader has recognised is in a format known here."""
    start = source.data[:4096]
    if start.startswith(b"\xd0\xcf\x11\xe0") and source.path.suffix.lower() not in (".doc", ".ppt"):
        raise InputError(
            msg(
                "it is an old Excel workbook (.xls), or one with a password: save it as .xlsx "
                "with none"
            )
        )
    for name, pattern in (_FORMATS | _ARCHIVES).items():
        if not re.match(pattern, start, re.S):
            continue
        if name in _ARCHIVES:
            raise InputError(
                msg("it is a {format} archive: unpack it, or pack it as zip", format=name)
            )
        raise InputError(
            msg(
                "it is in the {format} format, which Yure does not read: convert it to miniSEED "
                "or to columns of text",
                format=name,
            )
        )
