"""Files in agencies' layouts, made from any samples: for the tests and the benchmarks."""

import io
import tarfile
from collections.abc import Iterable, Sequence

import numpy as np

from core.demo.bundled import real_records

GAL_PER_COUNT = 3920 / 6182761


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


def knet_event(stations: int) -> bytes:
    """NIED's tar of a tar.gz a station: 120 s at 100 Hz each, cut from the Ridgecrest records."""
    shaken = [record for record in real_records().values() if not record.corrected]
    bodies = [
        [
            knet_text(
                (np.pad(part.acc_gal, (0, 2999), "reflect") / GAL_PER_COUNT)
                .round()
                .astype(int)
                .tolist(),
                direction,
            )
            for part, direction in zip(
                record.components.values(), ("N-S", "E-W", "U-D"), strict=True
            )
        ]
        for record in shaken
    ]

    def station(number: int) -> tuple[str, bytes]:
        code, texts = f"T{number:05d}", bodies[number % len(bodies)]
        members = [
            (f"./{code}.{k}", text.replace("TST001", code).encode()) for k, text in enumerate(texts)
        ]
        return f"./{code}.tar.gz", tar_bytes(members, gzipped=True)

    return tar_bytes(map(station, range(stations)))
