"""Times whole jobs beside their peers and a bare scan, worst first; see docs/performance.md."""

import argparse
import math
import multiprocessing
import statistics
import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import command_line
import numpy as np
import shapes
import sides
from laps import Clock, Lap
from shapes import Shape

import proxark

Laps = dict[str, Lap]
Step = Callable[[Shape, sides.Read, Clock], None]

# By side, what it does with each table. Each side has a JVM of its own.
SIDES: dict[str, list[Step]] = {
    "formula": [sides.scan, sides.formula],
    "connect": [sides.formula],
    "drop-ins": [sides.drop_ins],
    "folds": [sides.folds],
    "mllib": [sides.mllib],
}
KINDS = ("formula", "connect", "drop-ins", "folds", "command-line")

# A session has done something before, so each side first fits so many rows of each table.
WARMING_ROWS = 2000


class Line(NamedTuple):
    job: str
    table: str
    ours: Lap
    peer: Lap
    scan: Lap

    @property
    def ratio(self) -> float:
        return self.peer.seconds / self.ours.seconds


def _jvm_below(process: int) -> int:
    """A client of Spark Connect has no handle on the server that it started."""
    for task in Path(f"/proc/{process}/task").iterdir():
        for child in map(int, (task / "children").read_text().split()):
            if Path(f"/proc/{child}/comm").read_text().strip() == "java":
                return child
    raise RuntimeError("Spark's JVM was not found")


def _side(name: str, tables: list[tuple[Shape, Path]], given: argparse.Namespace) -> list[Laps]:
    settings = {
        "spark.remote" if name == "connect" else "spark.master": given.master,
        "spark.driver.memory": given.driver_memory,
        "spark.connect.grpc.binding.address": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "ERROR",
    }
    spark = proxark.session(config=settings)
    jvm, found = _jvm_below(multiprocessing.current_process().pid or 0), []
    for shape, folder in tables:
        for own in (folder.with_suffix(".small"), folder):
            clock = Clock(jvm)
            for step in SIDES[name]:
                step(shape, partial(spark.read.parquet, str(own)), clock)
        found.append(clock.laps)
    spark.stop()
    return found


def _in_a_new_process(work: Callable[..., Any], *arguments: Any) -> Any:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(work, arguments)


def _lines(shape: Shape, laps: dict[str, Laps]) -> list[Line]:
    scan, lines = laps["formula"]["scan"], []

    def add(job: str, ours: Lap, peer: Lap) -> None:
        lines.append(Line(job, str(shape), ours, peer, scan))

    if "folds" in laps:
        single = laps["formula"]["fit"]
        allowed = Lap(6 * (single.seconds - scan.seconds) + scan.seconds, single.megabytes)
        add("five folds of a path, beside six fits", laps["folds"]["folds"], allowed)
    if peer := laps.get("mllib"):
        for side in laps.keys() & {"formula", "connect"}:
            for step in ("fit", "predict", "save and load"):
                add(f"{side}: {step}", laps[side][step], peer[step])
        if own := laps.get("drop-ins"):
            add(
                "drop-ins: fit and summary",
                own["fit"] + own["summary"],
                peer["fit"] + peer["summary"],
            )
    return lines


def _from_parquet(given: argparse.Namespace, folder: Path) -> list[Line]:
    names = {"formula", *given.only} & SIDES.keys()
    names |= {"mllib"} if set(given.only) & {"formula", "connect", "drop-ins"} else set()
    tables = []
    for number, shape in enumerate(shapes.draw(np.random.default_rng(given.seed), given.count)):
        random, own = np.random.default_rng([given.seed, number]), folder / str(number)
        # A child inherits this process's peak of memory, so the large tables are drawn elsewhere.
        _in_a_new_process(shapes.write, random, shape, own)
        few = tuple(min(levels, 10) for levels in shape.levels)
        shapes.write(
            random, replace(shape, rows=WARMING_ROWS, levels=few), own.with_suffix(".small")
        )
        tables.append((shape, own))
    laps = {name: _in_a_new_process(_side, name, tables, given) for name in sorted(names)}
    return [
        line
        for number, (shape, _) in enumerate(tables)
        for line in _lines(shape, {name: own[number] for name, own in laps.items()})
    ]


def _from_csv(given: argparse.Namespace, folder: Path) -> Line:
    file = folder / "rows.csv"
    _in_a_new_process(command_line.write, np.random.default_rng(given.seed), file)
    table = f"{command_line.SHAPE}, {file.stat().st_size / 1e9:.1f} GB"
    laps = command_line.ours(file), command_line.peer(file), command_line.scan(file)
    return Line("command line, beside pandas and glum", table, *laps)


def _print(lines: list[Line]) -> None:
    print("| Job | Table | Proxark | Peer | Ratio | Memory | Scans |\n" + "| --- " * 7 + "|")
    for line in sorted(lines, key=lambda line: line.ratio):
        times = (f"{lap.seconds:.2f} s {lap.remark}".strip() for lap in (line.ours, line.peer))
        print(
            f"| {line.job} | {line.table} | {' | '.join(times)} | {line.ratio:.1f}"
            f" | {line.ours.megabytes / line.peer.megabytes:.1f}"
            f" | {line.ours.seconds / line.scan.seconds:.1f} |"
        )
    print("\n| Job | Least ratio | Geometric mean | Largest | Memory |\n" + "| --- " * 5 + "|")
    for job in sorted({line.job for line in lines}):
        own = [line for line in lines if line.job == job]
        ratios = [line.ratio for line in own]
        memory = math.prod(line.ours.megabytes / line.peer.megabytes for line in own) ** (
            1 / len(own)
        )
        figures = min(ratios), statistics.geometric_mean(ratios), max(ratios), memory
        print(f"| {job} | {' | '.join(f'{figure:.1f}' for figure in figures)} |")


def main() -> None:
    parser = argparse.ArgumentParser(prog="bin/benchmark jobs", description=__doc__)
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--count", type=int, default=6, help="of the tables")
    parser.add_argument("--only", nargs="+", choices=KINDS, default=KINDS)
    parser.add_argument("--master", default="local[2]")
    parser.add_argument("--driver-memory", default="8g")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        lines = _from_parquet(given, Path(folder)) if SIDES.keys() & given.only else []
        if "command-line" in given.only:
            lines.append(_from_csv(given, Path(folder)))
    _print(lines)


if __name__ == "__main__":
    main()
