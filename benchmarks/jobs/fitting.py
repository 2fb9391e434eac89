"""Fits of the seed's tables from Parquet, through each interface, beside MLlib."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import shapes
import sides
from laps import Clock, Lap, Line, in_a_new_process, session
from shapes import Shape

Laps = dict[str, Lap]

# By side, what it does with each table. Each side has a JVM of its own.
SIDES: dict[str, Callable[[Shape, sides.Read, Clock], None]] = {
    "formula": sides.formula,
    "connect": sides.formula,
    "drop-ins": sides.drop_ins,
    "folds": sides.folds,
    "mllib": sides.mllib,
}
KINDS = ("formula", "connect", "drop-ins", "folds")

# A session has done something before, so each side first fits so many rows of each table.
WARMING_ROWS = 2000


def _side(name: str, tables: list[tuple[Shape, Path]], given: argparse.Namespace) -> list[Laps]:
    found = []
    with session(given, remote=name == "connect") as (spark, jvm):
        for shape, folder in tables:
            for own in (folder.with_suffix(".small"), folder):
                clock, read = Clock(jvm), partial(spark.read.parquet, str(own))
                SIDES[name](shape, read, clock)
                if name == "formula":
                    clock.scan(read)
            found.append(clock.laps)
    return found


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


def lines(given: argparse.Namespace, folder: Path) -> list[Line]:
    names = set(given.only) & set(KINDS)
    if not names:
        return []
    names |= {"formula", "mllib"} if names != {"folds"} else {"formula"}
    tables = []
    for number, shape in enumerate(shapes.draw(np.random.default_rng(given.seed), given.count)):
        random, own = np.random.default_rng([given.seed, number]), folder / str(number)
        # A child inherits this process's peak of memory, so the large tables are drawn elsewhere.
        in_a_new_process(shapes.write, random, shape, own)
        few = tuple(min(levels, 10) for levels in shape.levels)
        shapes.write(
            random, replace(shape, rows=WARMING_ROWS, levels=few), own.with_suffix(".small")
        )
        tables.append((shape, own))
    laps = {name: in_a_new_process(_side, name, tables, given) for name in sorted(names)}
    return [
        line
        for number, (shape, _) in enumerate(tables)
        for line in _lines(shape, {name: own[number] for name, own in laps.items()})
    ]
