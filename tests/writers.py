"""Small files in each format, written from the formats' descriptions and not by Yure's readers."""

import io

import numpy as np

from scripts.samples import GAL_PER_COUNT, knet_text

G = 980.665


def shaking(count=600, seed=0, peak=120.0):
    """Three rows of a smooth random burst, in gal, to three decimals."""
    noise = np.random.default_rng(seed).standard_normal((3, count + 8))
    rows = np.array([np.convolve(row, np.hanning(9), "valid") for row in noise]) * np.hanning(count)
    return (rows * peak / np.abs(rows).max()).round(3)


def wrapped(values, form, per_line):
    cells = [form % value for value in values]
    return ["".join(cells[k : k + per_line]) for k in range(0, len(cells), per_line)]


def knet(gal, direction="N-S", **options):
    return knet_text(
        (np.round(gal / GAL_PER_COUNT).astype(int) - 8000).tolist(), direction, **options
    )


def jma(rows, site="AB1架空町役場", start="2021 03 04 05 06 07"):
    head = [
        f"SITE CODE= {site}      ,35.1000,139.2000, 12,6.2,44259.2,  1.00,  2.00",
        " LAT.=   35.4000",
        " LON.=  139.6000",
        " SAMPLING RATE= 100Hz ",
        " UNIT  = gal(cm/s/s) ",
        f"INITIAL TIME = {start}",
        " NS,EW,UD",
    ]
    return "\r\n".join([*head, *(",".join(f"{v:.3f}" for v in row) for row in rows.T), ""])


def at2(gal, component="90", dt=0.01, count=None, station="Test Hill"):
    head = [
        "PEER NGA STRONG MOTION DATABASE RECORD",
        f"Testquake, 3/4/2021, {station}, {component}",
        "ACCELERATION TIME SERIES IN UNITS OF G",
        f"NPTS= {count or len(gal):6d}, DT= {dt:.4f} SEC",
    ]
    return "\n".join([*head, *wrapped(np.asarray(gal) / G, "%15.7E", 5), ""])


def esm(gal, stream="HNE", start="20210304_050607.000"):
    fields = {
        "EVENT_NAME": "TESTQUAKE",
        "EVENT_ID": "TEST-1",
        "EVENT_DATE_YYYYMMDD": "20210304",
        "EVENT_TIME_HHMMSS": "050600",
        "MAGNITUDE_W": "",
        "MAGNITUDE_L": "4.6",
        "NETWORK": "XX",
        "STATION_CODE": "TST",
        "DATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS": start,
        "SAMPLING_INTERVAL_S": "0.010000",
        "NDATA": len(gal),
        "STREAM": stream,
        "UNITS": "cm/s^2",
        "PGA_CM/S^2": f"{np.abs(gal).max():.6f}",
        "FILTER_TYPE": "BUTTERWORTH",
        "DATA_TYPE": "ACCELERATION",
        "USER5": "",
    }
    return "\n".join(
        [*(f"{key}: {value}" for key, value in fields.items()), *wrapped(gal, "%.6f", 1), ""]
    )


def csmip(rows):
    lines = []
    for number, (gal, direction) in enumerate(
        zip(rows, ("360 Deg", " 90 Deg", " Up"), strict=True), 1
    ):
        lines += [
            "Uncorrected Accelerogram Data",
            "Test earthquake",
            "March 4, 2021",
            "00001-T0001-21063.01                 Start time:  3/04/21, 05:06:07.0 UTC",
            "Station No. 00001   35.400N, 120.600W",
            "Test Hill",
            f"Chan  {number}: {direction}",
            "Test earthquake",
            "Hypocenter: 35.1N, 120.2W, H=12km. ML=6.2",
            "Instr Period =  .0100 sec,  Damping =  .700",
            f"No. of Points = {len(gal):6d}",
            f"Units of uncor data are sec and g.   Max  = {np.abs(gal).max() / G:.3f} g",
            "RMS",
            *wrapped([0] * 100, "%5d", 16),
            *wrapped([0] * 50, "%10.3f", 8),
            f"{len(gal):6d} Accelerogram points at 100 pts/sec in units of g.   Format: (8f9.6)",
            *wrapped(gal / G, "%9.6f", 8),
            f"/&  ----------  End of Data for Channel  {number}  ----------",
        ]
    return "\r\n".join([*lines, ""])


def smc(gal, integers_at=None, reals_at=None):
    """Further header values are given by their numbers, which count from 1."""
    integers, reals = [-32768] * 48, [1.7e38] * 50
    integers[12:17], reals[1] = [90, 45, 101, 1, len(gal)], 100.0
    for held, given in ((integers, integers_at), (reals, reals_at)):
        for number, value in (given or {}).items():
            held[number - 1] = value
    head = [
        "2 CORRECTED ACCELEROGRAM",
        "*",
        "T001A",
        "     2021  03  04    0506 Testquake",
        "Moment Mag=      6.2",
        "station = Test Hill  component=     45",
        f"epicentral dist =     20.0       pk     = {np.abs(gal).max():8.1f}",
        *["*"] * 4,
    ]
    numbers = wrapped(integers, "%10d", 8) + wrapped(reals, "%15.7E", 5)
    samples = [line.replace("E+0", "E+").replace("E-0", "E-") for line in wrapped(gal, "%11.4E", 8)]
    return "\n".join([*head, *numbers, "| a comment", *samples, ""])


def cosmos(rows, location=""):
    """A V2 of three channels. Velocity is a tenth of acceleration, and displacement a hundredth."""
    lines = []
    for channel, (gal, azimuth) in enumerate(zip(rows, (360, 90, 400), strict=True), 1):
        for kind, unit in enumerate(("cm/sec2(04)", "cm/sec (05)", "cm (06)")):
            integers, reals = [-999] * 100, [-999.0] * 100
            integers[:3], integers[49], integers[53] = [2, kind + 1, kind + 4], channel, azimuth
            reals[61], reals[63] = 10.0, np.abs(gal).max()
            lines += [
                "Corrected series          (Format v01.20 with 13 text lines)",
                "Record of Test Earthquake",
                *["-"] * 2,
                "Statn No: 05-000001 Code:XX-TST    CGS  Test Hill",
                *["-"] * 3,
                f"Sta Chan {channel:3d}:        (Rcrdr Chan  {channel}) Location:{location}",
                *["-"] * 3,
                "Values used when parameter or data value is unknown/unspecified:   -999, -999.0",
                " 100 Integer-header values follow on  10 lines, Format= (10I8)",
                *wrapped(integers, "%8d", 10),
                " 100 Real-header values follow on  20 lines, Format= (5F15.6)",
                *wrapped(reals, "%15.6f", 5),
                '   1 Comment line(s) follow, each starting with a "|":',
                "| none",
                f"{len(gal):8d} pts, approx 6 secs, units={unit},Format=(8F10.5)",
                *wrapped(gal / 10**kind, "%10.5f", 8),
                "End-of-data for channel",
            ]
    return "\n".join([*lines, ""])


def geonet(rows):
    lines = []
    for gal, direction in zip(rows, ("N00E", "S90E", "Up"), strict=True):
        integers = [2021, 3, 4, 5, 6, 0, 0, 0, 2021, 3, *[0] * 8, 4, 5, *[0] * 13]
        lines += [
            "Uncorrected accelerogram 20210304_050600_TST_20 GNS Science",
            "Site TST       41 30 00S  172 15 00E",
            "Test Hill",
            *["-"] * 5,
            "Epicentre  42 00 00S 173 00 00E  Bearing S05E  Dist   84km  Depth   15km ML 5.10",
            "-",
            "Raw readings in units of 1.00 mm/s/s  at intervals of 0.010 s",
            "Data is unfiltered",
            f"Component {direction}",
            f"Acceleration:  Peak {10 * np.abs(gal).max():8.1f} mm/s/s",
            *["-"] * 2,
            *wrapped([*integers, len(gal), 0, 0, 0, 0, 6, 7000], "%8d", 10),
            *wrapped([0] * 60, "%8.2f", 10),
            *wrapped(10 * gal, "%8.1f", 10),
        ]
    return "\n".join([*lines, ""])


def cwa(rows):
    head = [
        "#StationCode: TST",
        "#StartTime(GMT+08): 2021/03/04-05:06:07.000",
        f"#RecordLength(sec): {rows.shape[1] / 100}",
        "#SampleRate(Hz): 100",
        "#AmplitudeUnit:  gal. DCoffset(corr)",
        f"#AmplitudeMAX. U: {rows[2].max():8.3f}~ {rows[2].min():8.3f}",
        "#DataSequence: Time U(+); N(+); E(+)",
    ]
    table = np.column_stack([np.arange(rows.shape[1]) / 100, rows[[2, 0, 1]].T])
    return "\n".join([*head, *wrapped(table.ravel(), "%10.3f", 4), ""])


def asa(rows, directions="/V/N90E/N00E"):
    rule = "---------+" * 8
    head = [
        "ARCHIVO ESTANDAR DE ACELERACION:",
        "CLAVE DE LA ESTACION                   : TST1",
        f"ORIENTACION C1-C6 (rumbo;orientacion)  : {directions}",
        "INTERVALO DE MUESTREO, C1-C6 (s)       : /0.01/0.01/0.01",
        f"NUM. TOTAL DE MUESTRAS, C1-C6          : {f'/{rows.shape[1]}' * 3}",
        "UNIDADES DE LOS DATOS                  : Gal (cm/s/s)",
        *(rule, "   CANAL-1   CANAL-2   CANAL-3", rule),
    ]
    return "\n".join([*head, *wrapped(rows[::-1].T.ravel(), "%10.3f", 3), ""])


def itaca(gal):
    head = [
        "Event Date & Time             : 2021-03-04 05:06:00",
        "Station Code / Name           : 1 / Test Hill",
        "Orientation                   : NS",
        "Time Increment (s)            : 0.01",
        f"Number of Data                : {len(gal)}",
        f"PGA (m/s/s)                   : {np.abs(gal).max() / 100:.7E}",
        "Accelaration time series in m/s/s",
    ]
    return "\n".join([*head, *wrapped(gal / 100, "%14.7E", 5), ""])


def nied_csv(rows, magnitude=6.2):
    """K-NET's for three rows, and KiK-net's for six."""
    kik = len(rows) == 6
    names = ",".join(f"{name}(gal)" for name in ("123456" if kik else ("N-S", "E-W", "U-D")))
    head = [
        "K-NET CSV",
        "OriginTime,Latitude,Longitude,Depth(km),Magnitude",
        f"2021/03/04 05:06:00,35.1,139.2,12,{magnitude}",
        f"Code,Latitude,Longitude,{'Height1(m),Height2(m)' if kik else 'Height(m)'}",
        f"TST001,35.4,139.6,{'-80,20' if kik else '20'}",
        *("SamplingFrequency(Hz)", "100", "DurationTime(s)", rows.shape[1] / 100),
        *("Offset", names, ",".join(["12.5"] * len(rows)), f"Time,RelativeTime(s),{names}"),
    ]
    body = [
        f"2021/03/04 05:06:{7 + k / 100:05.2f},{k / 100},"
        + ",".join(f"{v + 12.5:.3f}" for v in row)
        for k, row in enumerate(rows.T)
    ]
    return "\n".join([*(f"#{line}" for line in head), *body, ""])


def bri(rows, place="GL"):
    lines = [f"2021/03/04 05:06:07   3 100 {rows.shape[1]:5d} TST: Test Hill"]
    for gal, direction in zip(rows, ("000", "090", "UP"), strict=True):
        lines += [f"{direction}-{place} {np.abs(gal).max():12.3f} 1", *wrapped(gal, "%10.3f", 8)]
    return "\n".join([*lines, ""])


def columns(rows, dt=0.01):
    lines = [
        ",".join([f"{k * dt:.2f}", *(f"{v:.3f}" for v in row)]) for k, row in enumerate(rows.T)
    ]
    return "\n".join(["time (s),NS (gal),EW (gal),UD (gal)", *lines, ""])


def fixed_width(gal):
    return "\n".join([f"TEST  UNIT=GAL  DT=0.01  N={len(gal)}", *wrapped(gal, "%7.2f", 10), ""])


def seismic(rows, kind="MSEED", starts=(0, 0, 0), station="TST", letters="NEZ", sac=None):
    import obspy

    stream = obspy.Stream()
    for gal, letter, start in zip(rows, letters, starts, strict=False):
        stats = {"network": "XX", "station": station, "channel": f"HN{letter}", "delta": 0.01}
        stats["starttime"] = obspy.UTCDateTime(2021, 3, 4) + start
        stats |= {"sac": sac} if sac else {}
        stream += obspy.Trace(np.asarray(gal, dtype=np.float32), stats)
    file = io.BytesIO()
    stream.write(file, format=kind, **({"reclen": 512} if kind == "MSEED" else {}))
    return file.getvalue()


def workbook(text):
    import openpyxl

    book = openpyxl.Workbook()
    for line in text.splitlines():
        row = []
        for cell in line.split(","):
            try:
                row.append(float(cell))
            except ValueError:
                row.append(cell)
        book.active.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


# For each format: how to write three rows of gal, the rows that it keeps, and its precision.
FORMATS = {
    "knet": (lambda rows: knet(rows[0]), 1, 4e-4),
    "jma": (jma, 3, 1e-9),
    "at2": (lambda rows: at2(rows[0]), 1, 1e-4),
    "esm": (lambda rows: esm(rows[0]), 1, 1e-6),
    "csmip": (csmip, 3, 5e-4),
    "smc": (lambda rows: smc(rows[0]), 1, 6e-2),
    "cosmos": (cosmos, 3, 1e-9),
    "geonet": (geonet, 3, 5.1e-3),
    "cwa": (cwa, 3, 1e-9),
    "asa": (asa, 3, 1e-9),
    "itaca": (lambda rows: itaca(rows[0]), 1, 1e-4),
    "nied csv": (nied_csv, 3, 1e-9),
    "bri": (bri, 3, 1e-9),
    "columns": (columns, 3, 1e-9),
    "fixed": (lambda rows: fixed_width(rows[0]), 1, 5.1e-3),
    "xlsx": (lambda rows: workbook(columns(rows)), 3, 1e-9),
    "miniseed": (seismic, 3, 1e-4),
    "sac": (lambda rows: seismic(rows[:1], "SAC"), 1, 1e-4),
}
LOSE_THEIR_MEAN = ("knet", "miniseed", "sac")


def write(name, rows):
    content = FORMATS[name][0](rows)
    return content.encode() if isinstance(content, str) else content
