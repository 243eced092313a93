"""Fingerprints of whole content, for cache keys and identifiers."""

import dataclasses
import hashlib
import re
import unicodedata
from collections.abc import Mapping
from datetime import datetime
from functools import cached_property

import numpy as np


class Digested:
    """Mixin for a frozen dataclass that is large: its digest is worked out once."""

    @cached_property
    def digest(self) -> str:
        return _of_fields(self)


def digest(value: object) -> str:
    """A digest of every byte of a value made of arrays, dataclasses and plain containers."""
    if isinstance(value, Digested):
        return value.digest
    if isinstance(value, np.generic):
        value = value.item()  # so that a number is the same after a trip through JSON
    if value is None or isinstance(value, str | int | float | complex):
        return repr(value)
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, bytes):
        return hashlib.sha256(value).hexdigest()
    if isinstance(value, np.ndarray):
        if value.dtype == object:
            return digest(repr(value.tolist()).encode())
        content = hashlib.sha256(np.ascontiguousarray(value).reshape(-1).view(np.uint8).data)
        return f"{value.dtype}{value.shape}{content.hexdigest()}"
    if isinstance(value, Mapping):
        return digest(list(value.items()))
    if isinstance(value, tuple | list):
        return digest(",".join(map(digest, value)).encode(errors="backslashreplace"))
    if dataclasses.is_dataclass(value):
        return _of_fields(value)
    raise TypeError(f"no digest for {type(value).__name__}")


def _of_fields(value: object) -> str:
    assert dataclasses.is_dataclass(value)
    fields = [getattr(value, field.name) for field in dataclasses.fields(value) if field.compare]
    return digest([type(value).__name__, *fields])


def identifier(name: str, content: bytes) -> str:
    """A short slug for links, the same wherever and whenever this content is loaded.

    >>> identifier("Gilroy – Gavilan", b"samples")[:-8]
    'gilroy-gavilan-'
    """
    words = re.findall(r"[a-z0-9]+", unicodedata.normalize("NFKC", name).lower())
    return f"{'-'.join(words)[:20].strip('-')}-{digest(content)[:8]}".lstrip("-")
