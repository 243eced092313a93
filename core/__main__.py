"""The `yure-measure` command."""

import argparse
import glob
import io
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TextIO

from tqdm import tqdm

from .correction import PRESETS, Recipe
from .errors import InputError
from .io.options import ROLES
from .io.replacing import whole_or_not_at_all
from .io.writing import csv_text
from .jobs.batch import Batch, measure_files
from .measures.direction import PAPER_PERIODS_S


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="yure-measure",
        description="Print a CSV table of measures, a row for each strong-motion record.",
        epilog="Problems go to standard error. The exit status is 1 if any file failed.",
    )
    parser.add_argument("paths", nargs="+", metavar="PATH", help="files, folders, archives, *.NS")
    correction = parser.add_mutually_exclusive_group()
    correction.add_argument(
        "--preset", choices=PRESETS, default="auto", help="correction (default: auto)"
    )
    correction.add_argument(
        "--recipe", type=Path, metavar="JSON", help="a recipe saved from the correction page"
    )
    parser.add_argument("--unit", help="for files that state none: gal, g, m/s2, ...")
    parser.add_argument("--dt", type=float, metavar="S", help="time step for files that state none")
    parser.add_argument(
        "--columns",
        metavar="ROLES",
        help=f"what a plain file's columns are, such as time,ud,ns,ew; each of {', '.join(ROLES)}",
    )
    parser.add_argument(
        "--wrapped",
        action="store_const",
        const=True,
        help="a plain file's numbers are one series that runs along each row",
    )
    parser.add_argument("--fault", metavar="FILE", help="a fault, for the distances to it")
    parser.add_argument("--periods", nargs="+", metavar="S", help="periods of SA, such as 0.2,1,3")
    parser.add_argument(
        "--jobs", type=int, default=-1, metavar="N", help="processes (default: every core)"
    )
    parser.add_argument("--out", type=Path, metavar="CSV", help="write here, ready for Excel")
    return parser


def _periods_s(words: list[str] | None) -> Sequence[float]:
    try:
        return (
            [float(word) for word in " ".join(words).replace(",", " ").split()]
            if words
            else PAPER_PERIODS_S
        )
    except ValueError:
        raise InputError(f"--periods takes numbers, not {' '.join(words or [])!r}") from None


def _expanded(pattern: str) -> list[str]:
    """The files that `*.NS` or `~/records` stand for, which Windows's shells leave to programs."""
    if os.path.lexists(pattern):
        return [pattern]
    # Only * and ? are wild, as on Windows, where a folder may well be called [2024].
    wild = os.path.expanduser(pattern).replace("[", "[[]")  # noqa: PTH111
    return sorted(glob.glob(wild)) or [pattern]  # noqa: PTH207


def _batch(args: argparse.Namespace) -> Batch:
    paths = [path for pattern in args.paths for path in _expanded(pattern)]
    inputs = [Path(path) for path in (*paths, args.fault, args.recipe) if path]
    if args.out and args.out.is_file() and any(map(args.out.samefile, filter(Path.exists, inputs))):
        raise InputError(f"--out would overwrite the input {args.out}")
    return measure_files(
        paths,
        recipe=Recipe.from_json(args.recipe.read_bytes()) if args.recipe else Recipe(args.preset),
        periods_s=_periods_s(args.periods),
        unit=args.unit,
        dt_s=args.dt,
        jobs=args.jobs,
        columns=args.columns and args.columns.lower().replace(",", " ").split(),
        wrapped=args.wrapped,
        fault=args.fault,
    )


def _output(path: Path | None, stack: ExitStack) -> TextIO:
    if path is None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="")
        return sys.stdout
    # A device or a pipe cannot be replaced, and has nothing to lose.
    if path.is_file() or not path.exists():
        path = stack.enter_context(whole_or_not_at_all(path))
    return stack.enter_context(path.open("w", encoding="utf-8-sig", errors="replace", newline=""))


def _write(batch: Batch, out: TextIO) -> list[object]:
    """Gives the event of each row, where the fault was used, and else None."""
    out.write(csv_text([batch.columns]))
    out.flush()  # inside a folder being read, it is then seen to be a table and passed over
    events: list[object] = []
    for row in tqdm(batch, unit=" records", disable=None, leave=False):
        out.write(csv_text([list(row.values())]))
        events.append(None if row["rupture_km"] is None else row["event_id"] or "")
    out.flush()
    return events


def _remarks(batch: Batch, events: list[object], fault: str | None) -> Iterator[str]:
    yield from (f"skipped {problem}" for problem in batch.skipped)
    yield from map(str, batch.problems)
    if not events and not batch.problems:
        yield "no records were found"
    if fault and None in events:
        yield (
            f"{fault}: {events.count(None)} of {len(events)} records have no distance to it, "
            "being of another earthquake or of no known position"
        )
    if fault and (count := len(set(events) - {None})) > 1:
        yield f"{fault}: this one fault was given to {count} different earthquakes"


class _NoRecords(Exception):
    """An empty table must not take the place of a good one."""


def _run(parser: argparse.ArgumentParser, args: argparse.Namespace) -> int:
    with suppress(_NoRecords), ExitStack() as stack:
        try:
            batch = _batch(args)
            out = _output(args.out, stack)
        except (InputError, OSError) as error:
            parser.error(str(error))
        stack.callback(batch.close)
        events = _write(batch, out)
        if not events and args.out and args.out.is_file():
            raise _NoRecords
    for remark in _remarks(batch, events, args.fault):
        print(remark, file=sys.stderr)
    return 1 if batch.problems or not events else 0


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    args = parser.parse_args(argv)
    untouched = f"; {args.out} was not written" if args.out else ""
    try:
        with _stopping_cleanly():
            return _run(parser, args)
    except KeyboardInterrupt:
        print(f"interrupted{untouched}", file=sys.stderr)
        return 130
    except (BrokenExecutor, MemoryError):
        print(f"a process ended, perhaps for want of memory{untouched}", file=sys.stderr)
    except OSError as error:
        # A broken pipe means that the reader, such as `head`, has all it wants.
        if not isinstance(error, BrokenPipeError):
            print(f"cannot write: {error.strerror or error}{untouched}", file=sys.stderr)
        if not args.out:  # or Python would try again, and complain, as it exits
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 1


@contextmanager
def _stopping_cleanly() -> Iterator[None]:
    """Being told to end is taken as Ctrl-C, so that nothing half written stays behind."""
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


if __name__ == "__main__":
    sys.exit(main())
