"""The `yure-measure` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TextIO

from tqdm import tqdm

from .batch import Batch, measure_files
from .correction import PRESETS, Recipe
from .direction import PAPER_PERIODS_S
from .errors import InputError
from .io.writing import csv_text


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="yure-measure",
        description="Print a CSV table of measures, a row for each strong-motion record.",
        epilog="Problems go to standard error. The exit status is 1 if any file failed.",
    )
    parser.add_argument("paths", nargs="+", metavar="PATH", help="files, folders and archives")
    correction = parser.add_mutually_exclusive_group()
    correction.add_argument(
        "--preset", choices=PRESETS, default="auto", help="correction (default: auto)"
    )
    correction.add_argument(
        "--recipe", type=Path, metavar="JSON", help="a recipe saved from the correction page"
    )
    parser.add_argument("--unit", help="for files that state none: gal, g, m/s2, ...")
    parser.add_argument("--dt", type=float, metavar="S", help="time step for files that state none")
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


def _write(batch: Batch, out: TextIO) -> int:
    out.write(csv_text([batch.columns]))
    out.flush()  # inside a folder being read, it is then seen to be a table and passed over
    count = 0
    for row in tqdm(batch, unit=" records", disable=None, leave=False):
        out.write(csv_text([list(row.values())]))
        count += 1
    out.flush()
    return count


def _is_input(out: Path, paths: list[str]) -> bool:
    return out.exists() and any(Path(path).exists() and out.samefile(path) for path in paths)


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    args = parser.parse_args(argv)
    # Workers otherwise spend a tenth of their time handing memory back to glibc and asking again.
    os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(32 * 10**6))
    os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(64 * 10**6))
    with ExitStack() as stack:
        try:
            recipe = (
                Recipe.from_json(args.recipe.read_bytes()) if args.recipe else Recipe(args.preset)
            )
            batch = measure_files(
                args.paths,
                recipe=recipe,
                periods_s=_periods_s(args.periods),
                unit=args.unit,
                dt_s=args.dt,
                jobs=args.jobs,
            )
            out: TextIO = sys.stdout
            if args.out and _is_input(args.out, args.paths):
                raise InputError(f"--out would overwrite the input {args.out}")
            if args.out:
                out = stack.enter_context(
                    args.out.open("w", encoding="utf-8-sig", errors="replace", newline="")
                )
            elif isinstance(out, io.TextIOWrapper):
                out.reconfigure(encoding="utf-8", errors="replace", newline="")
        except (InputError, OSError) as error:
            parser.error(str(error))
        try:
            count = _write(batch, out)
        except BrokenPipeError:  # the reader, such as `head`, has all it wants
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 1
    for problem in batch.skipped:
        print(f"skipped {problem}", file=sys.stderr)
    for problem in batch.problems:
        print(problem, file=sys.stderr)
    if not count and not batch.problems:
        print("no records were found", file=sys.stderr)
    return 1 if batch.problems or not count else 0


if __name__ == "__main__":
    sys.exit(main())
