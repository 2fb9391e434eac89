"""Times whole jobs beside their peers and a bare scan, worst first; see docs/performance.md."""

import argparse
import statistics
import tempfile
from pathlib import Path

import command_line
import fitting
import numpy as np
import races
from laps import Lap, Line

USUAL = (*fitting.KINDS, "command-line", *races.USUAL)


def _cell(lap: Lap | None) -> str:
    return f"{lap.seconds:.2f} s {lap.remark}".strip() if lap else ""


def _memory(line: Line) -> float:
    return line.ours.megabytes / line.peer.megabytes if line.peer else float("nan")


def _print(lines: list[Line]) -> None:
    print("| Job | Table | Proxark | Peer | Ratio | Memory | Scans |\n" + "| --- " * 7 + "|")
    for line in sorted(lines, key=lambda line: line.ratio):
        ratios = f"{line.ratio:.2g} | {_memory(line):.1f}" if line.peer else " | "
        print(
            f"| {line.job} | {line.table} | {_cell(line.ours)} | {_cell(line.peer)} | {ratios}"
            f" | {line.ours.seconds / line.scan.seconds:.1f} |"
        )
    print("\n| Job | Least ratio | Geometric mean | Largest | Memory |\n" + "| --- " * 5 + "|")
    for job in sorted({line.job for line in lines if line.peer}):
        own = [line for line in lines if line.job == job]
        ratios_of_job = [line.ratio for line in own]
        figures = (
            min(ratios_of_job),
            statistics.geometric_mean(ratios_of_job),
            max(ratios_of_job),
            statistics.geometric_mean(map(_memory, own)),
        )
        print(f"| {job} | {' | '.join(f'{figure:.2g}' for figure in figures)} |")


def main() -> None:
    parser = argparse.ArgumentParser(prog="bin/benchmark jobs", description=__doc__)
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--only", nargs="+", choices=sorted({*USUAL, *races.NAMES}), default=USUAL)
    parser.add_argument("--count", type=int, default=6, help="of the tables of the fits")
    parser.add_argument("--scale", type=float, default=0.2, help="of the named problems")
    parser.add_argument("--alone", action="store_true", help="those without their peers")
    parser.add_argument("--master", default="local[2]")
    parser.add_argument("--driver-memory", default="8g")
    parser.add_argument("--executor-memory", default="1g")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        lines = fitting.lines(given, folder) + races.lines(given, folder)
        if "command-line" in given.only:
            lines.append(command_line.line(np.random.default_rng(given.seed), folder))
    _print(lines)


if __name__ == "__main__":
    main()
