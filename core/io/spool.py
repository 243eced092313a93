"""Samples parked in an unnamed temporary file, and mapped from there."""

import tempfile

import numpy as np

from ..processing.series import Floats

_SEGMENT_SAMPLES = 1 << 25


class Spool:
    def __init__(self) -> None:
        self._used = _SEGMENT_SAMPLES

    def keep(self, samples: Floats) -> Floats:
        if self._used + samples.size > _SEGMENT_SAMPLES:
            self._file = tempfile.TemporaryFile()  # noqa: SIM115 - lives as long as its mapping
            self._map = np.memmap(self._file, np.float64, "w+", shape=_SEGMENT_SAMPLES)
            self._used = 0
        start, self._used = self._used, self._used + samples.size
        # Written through the file, so that the pages do not count as this process's memory.
        self._file.seek(8 * start)
        self._file.write(samples.tobytes())
        self._file.flush()
        return np.asarray(self._map[start : self._used])
