"""Named problems from Parquet, each beside a tool that specializes in it."""

import argparse
import os
from functools import partial
from pathlib import Path

import allocation
import keys
import numpy as np
import pandas as pd
import tables
import whole_program
from laps import Clock, Lap, Line, in_a_new_process, session
from programs import PROGRAMS
from workload import Workload

_TABLES = keys.WORKLOADS | tables.WORKLOADS | allocation.WORKLOADS
NAMES = (*_TABLES, *PROGRAMS)
USUAL = ("panel", "ratings", "batteries", "accounts", "allocate", "tall-pca", "group-graphs")

# Each side first solves the problem at this scale, as the fits do with a few rows.
WARMING_SCALE = 0.005


def _workload(name: str, seed: int, scale: float) -> Workload:
    return _TABLES.get(name) or whole_program.workload(name, seed, scale)


def _file(folder: Path, name: str, scale: float) -> str:
    return str(folder / f"{name}-{scale}.parquet")


def _write(name: str, folder: Path, given: argparse.Namespace) -> str:
    for scale in (WARMING_SCALE, given.scale):
        rows = _workload(name, given.seed, scale).draw(np.random.default_rng(given.seed), scale)
        rows.to_parquet(_file(folder, name, scale), row_group_size=50_000, index=False)
    return f"{len(rows):,} rows"


def _ours(name: str, folder: Path, given: argparse.Namespace) -> tuple[Lap, float, Lap]:
    with session(given) as (spark, jvm):
        for scale in (WARMING_SCALE, given.scale):
            work, clock = _workload(name, given.seed, scale), Clock(jvm)
            read = partial(spark.read.parquet, _file(folder, name, scale))
            with clock.lap(name) as lap:
                answer = work.ours(read())
            clock.scan(read)
    lap.remark = answer.remark
    return lap, answer.figure, clock.laps["scan"]


def _peer(name: str, folder: Path, given: argparse.Namespace) -> tuple[Lap, float]:
    for scale in (WARMING_SCALE, given.scale):
        solve = _workload(name, given.seed, scale).peer
        assert solve is not None
        with Clock(os.getpid()).lap(name) as lap:
            answer = solve(pd.read_parquet(_file(folder, name, scale)))
    return Lap(answer.seconds or lap.seconds, lap.megabytes, answer.remark), answer.figure


def _line(name: str, folder: Path, given: argparse.Namespace) -> Line:
    table = in_a_new_process(_write, name, folder, given)
    ours, figure, scan = in_a_new_process(_ours, name, folder, given)
    if given.alone or not _workload(name, given.seed, WARMING_SCALE).peer:
        return Line(name, table, ours, None, scan)
    peer, other = in_a_new_process(_peer, name, folder, given)
    ours.remark += f", {figure / other - 1:+.0e} from the peer's figure"
    return Line(name, table, ours, peer, scan)


def lines(given: argparse.Namespace, folder: Path) -> list[Line]:
    return [_line(name, folder, given) for name in given.only if name in NAMES]
