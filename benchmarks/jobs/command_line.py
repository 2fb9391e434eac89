"""A fit of a large CSV file in a new process: `proxark fit`, and pandas with glum."""

import json
import os
import sys
import time
from pathlib import Path

import numpy as np
import shapes
from laps import Lap, Line, in_a_new_process

# About 1 GB.
SHAPE = shapes.Shape(3_300_000, 30, (12, 50, 300, 1000), "poisson", 1e-3, 0)

_PEER = """
import sys, glum, pandas
rows = pandas.read_csv(sys.argv[1], engine="pyarrow")
label = rows.pop("label")
rows = rows.astype({name: "category" for name in rows if name.startswith("t")})
glum.GeneralizedLinearRegressor(
    family="poisson", alpha=float(sys.argv[2]), l1_ratio=0, scale_predictors=True
).fit(rows, label)
"""


def _run(*arguments: object) -> Lap:
    words = [sys.executable, *map(str, arguments)]
    quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    start = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawn(words[0], words, os.environ, file_actions=quiet), 0)
    if status:
        raise RuntimeError(f"{words} failed")
    return Lap(time.perf_counter() - start, usage.ru_maxrss / 1024)


def write(random: np.random.Generator, file: Path) -> None:
    from pyarrow import Table, csv

    unquoted = csv.WriteOptions(quoting_style="none")
    csv.write_csv(Table.from_pandas(shapes.table(random, SHAPE)), file, unquoted)


def ours(file: Path) -> Lap:
    out = file.with_name("model")
    options = ("--formula", "label ~ .", "--loss", SHAPE.loss, "--l1-ratio", 0, "--quiet")
    command = ("-c", "from proxark._command import main; main()", "fit")
    lap = _run(*command, "--data", file, *options, "--lambda", SHAPE.penalty, "--out", out)
    lap.remark = json.loads((out / "result.json").read_text())["status"]
    return lap


def peer(file: Path) -> Lap:
    return _run("-c", _PEER, file, SHAPE.penalty)


def scan(file: Path) -> Lap:
    return _run("-c", "import sys, pyarrow.csv; pyarrow.csv.read_csv(sys.argv[1])", file)


def line(random: np.random.Generator, folder: Path) -> Line:
    file = folder / "rows.csv"
    in_a_new_process(write, random, file)
    table = f"{SHAPE}, {file.stat().st_size / 1e9:.1f} GB"
    return Line("command line, beside pandas and glum", table, ours(file), peer(file), scan(file))
