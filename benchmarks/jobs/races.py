"""Times a job on a cached DataFrame beside its peer; see docs/performance.md."""

import argparse
import multiprocessing
import re
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import keys
import numpy as np
import pandas as pd
import tables
from workload import Answer, Workload

import proxark

WORKLOADS: dict[str, Workload] = keys.WORKLOADS | tables.WORKLOADS

# Seconds, megabytes and the answer.
Lap = tuple[float, float, Answer]


def _peak_megabytes(process: int | str) -> float:
    status = Path(f"/proc/{process}/status").read_text()
    return float(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1024


def _timed(work: Callable[[], Answer], repeats: int) -> tuple[float, Answer]:
    """The median. With several repeats, one more run comes first, to warm up."""
    laps = []
    for _ in range(repeats + (repeats > 1)):
        start = time.perf_counter()
        answer = work()
        laps.append(time.perf_counter() - start)
    return statistics.median(laps[-repeats:]), answer


def ours(name: str, file: Path, given: argparse.Namespace) -> Lap:
    settings = {
        "spark.driver.memory": given.driver_memory,
        "spark.executor.memory": given.executor_memory,
        "spark.sql.files.maxPartitionBytes": "64m",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
    }
    spark: Any = proxark.session(given.master, settings)
    spark.sparkContext.setLogLevel("ERROR")
    rows, work = spark.read.parquet(str(file)).cache(), WORKLOADS[name]
    rows.count()
    seconds, answer = _timed(lambda: work.ours(rows), given.repeats)
    if given.refit and work.refit:
        answer = answer._replace(remark=f"{answer.remark}, and {work.refit(rows)}")
    megabytes = _peak_megabytes(spark._jvm.ProcessHandle.current().pid())
    spark.stop()
    return seconds, megabytes, answer


def peer(name: str, file: Path, given: argparse.Namespace) -> Lap:
    """From a pandas table in memory."""
    rows, solve = pd.read_parquet(file), WORKLOADS[name].peer
    assert solve is not None
    seconds, answer = _timed(lambda: solve(rows), given.peer_repeats)
    return seconds, _peak_megabytes("self"), answer


def _in_a_new_process(side: Callable[..., Lap], *arguments: Any) -> Lap:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(side, arguments)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", choices=list(WORKLOADS))
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--scale", type=float, default=1, help="of the rows and the levels")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--peer-repeats", type=int, default=1)
    parser.add_argument("--master", default="local[2]")
    parser.add_argument("--driver-memory", default="4g")
    parser.add_argument("--executor-memory", default="1g")
    parser.add_argument("--refit", action="store_true", help="also from an earlier model")
    parser.add_argument("--alone", action="store_true", help="without the peer")
    given = parser.parse_args()
    for name in given.names:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "rows.parquet")
            rows = WORKLOADS[name].draw(np.random.default_rng(given.seed), given.scale)
            rows.to_parquet(file, row_group_size=50_000)
            del rows
            seconds, megabytes, own = _in_a_new_process(ours, name, file, given)
            line = f"{name}: {seconds:.1f} s, driver {megabytes:.0f} MB, {own.remark}"
            if WORKLOADS[name].peer and not given.alone:
                time_taken, memory, other = _in_a_new_process(peer, name, file, given)
                line += (
                    f"; peer {time_taken:.1f} s {other.remark}; speed {time_taken / seconds:.1f}x,"
                    f" memory {megabytes / memory:.1f}x,"
                    f" our figure over the peer's 1 {own.figure / other.figure - 1:+.0e}"
                )
        print(line, flush=True)


if __name__ == "__main__":
    main()
