"""Files in agencies' layouts, made from any samples: for the tests and the benchmarks."""

import io
import tarfile
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from core.demo.bundled import real_records
from core.processing.series import Floats

GAL_PER_COUNT = 3920 / 6182761
_DIRECTIONS = ("N-S", "E-W", "U-D")


def knet_text(
    counts: Sequence[int],
    direction: str = "N-S",
    code: str = "TST001",
    rate_hz: int = 100,
    height_m: float = 42,
) -> str:
    centred = np.array(counts) - np.mean(counts)
    fields = {
        "Origin Time": "2021/03/04 05:06:00",
        "Lat.": "35.100",
        "Long.": "139.200",
        "Depth. (km)": "12",
        "Mag.": "6.2",
        "Station Code": code,
        "Station Lat.": "35.4000",
        "Station Long.": "139.6000",
        "Station Height(m)": f"{height_m:g}",
        "Record Time": "2021/03/04 05:06:25",
        "Sampling Freq(Hz)": f"{rate_hz}Hz",
        "Duration Time(s)": str(len(counts) // rate_hz),
        "Dir.": direction,
        "Scale Factor": "3920(gal)/6182761",
        "Max. Acc. (gal)": f"{np.abs(centred).max() * GAL_PER_COUNT:.3f}",
        "Last Correction": "2021/03/04 05:06:10",
        "Memo.": "",
    }
    lines = [f"{label:<18}{value}" for label, value in fields.items()]
    lines += [
        "".join(f"{count:8d} " for count in counts[k : k + 8]) for k in range(0, len(counts), 8)
    ]
    return "\n".join([*lines, ""])


def tar_bytes(members: Iterable[tuple[str, bytes]], *, gzipped: bool = False) -> bytes:
    packed = io.BytesIO()
    with (
        tarfile.open(fileobj=packed, mode="w:gz", compresslevel=1)
        if gzipped
        else tarfile.open(fileobj=packed, mode="w") as archive
    ):
        for name, data in members:
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return packed.getvalue()


def knet_stations(stations: int, seconds: int = 300) -> Iterator[dict[str, bytes]]:
    """Each station's three files at 100 Hz, spread over a region.

    The motion is a Ridgecrest record's, and then its own coda over and over, slowly dying. Every
    station's samples differ, so that nothing that is kept by content serves two.
    """
    shaken = [record for record in real_records().values() if not record.corrected]
    bodies = [
        [
            knet_text(_long_counts(part.acc_gal, 100 * seconds), direction)
            for part, direction in zip(record.components.values(), _DIRECTIONS, strict=True)
        ]
        for record in shaken
    ]
    places = np.random.default_rng(0).uniform((34.6, 137.5), (37.0, 140.5), (stations, 2))
    for number, (north, east) in enumerate(places):
        code, files = f"T{number:05d}", {}
        for direction, text in zip(_DIRECTIONS, bodies[number % len(bodies)], strict=True):
            text = text.replace("TST001", code).replace("35.4000", f"{north:.4f}")
            text = text.replace("139.6000", f"{east:.4f}")
            # Two counts move by as much either way, which leaves the mean and the peak.
            first, second = int(text[-19:-10]) + number, int(text[-10:]) - number
            text = f"{text[:-19]}{first:8d} {second:8d} \n"
            files[f"{code}.{direction.replace('-', '')}"] = text.encode()
        yield files


def _long_counts(acc_gal: Floats, count: int) -> list[int]:
    level = acc_gal.mean()
    coda = np.resize(acc_gal[-1500:] - level, count) * np.exp(-np.arange(count) / 10_000)
    return (np.r_[acc_gal, level + coda][:count] / GAL_PER_COUNT).round().astype(int).tolist()


def knet_event(stations: int, seconds: int = 300) -> bytes:
    """NIED's tar of a tar.gz a station."""
    return tar_bytes(
        (f"./{next(iter(files))[:6]}.tar.gz", tar_bytes(files.items(), gzipped=True))
        for files in knet_stations(stations, seconds)
    )
