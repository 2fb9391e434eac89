"""The driver's program. A line of its input names a step, whose answer is a line of JSON."""

import json
import sys
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any
from uuid import uuid4

import cvxpy as cp
from cluster import HDFS, MASTER, WORKERS
from pyspark.ml import Pipeline
from pyspark.ml.classification import LogisticRegression
from pyspark.ml.feature import OneHotEncoder, StringIndexer, VectorAssembler
from pyspark.sql import DataFrame, SparkSession, functions

import proxark
from proxark import apps

ROWS, AGENTS, TALL = 300_000, 600, 10_000
NUMBERS = [f"x{k}" for k in range(10)]
PENALTY = 1e-3
WAVES, STEPS = (1, 4, 12), 12

Answer = dict[str, Any]


def _draw(spark: SparkSession, seed: int) -> None:
    def write(name: str, rows: int, *stages: list[str]) -> None:
        frame = spark.range(0, rows, 1, len(WORKERS))
        for stage in stages:
            frame = frame.selectExpr("*", *stage)
        frame.write.parquet(f"{HDFS}/{name}")

    def normal(k: int) -> str:
        return f"randn({1000 * seed + 10 * k})"

    write(
        "rows",
        ROWS,
        [f"{normal(k)} {name}" for k, name in enumerate(NUMBERS)],
        ["concat('t', abs(hash(id)) % 50) t", "abs(hash(id, 1)) % 20000 user"],
        [f"double(x0 - x1 + sin(hash(t)) + sin(user) > {normal(20)}) y"],
    )
    write("agents", AGENTS, [f"array({normal(0)}, {normal(1)}, {normal(2)}) gain"])
    wild = "if(abs(hash(id, {0})) % 20 = 0, 30, 0)"
    cells = [f"a * sin({k}) + b * cos({k * k}) + {wild.format(k)} c{k}" for k in range(30)]
    write("tall", TALL, [f"{normal(0)} a", f"{normal(1)} b"], cells)


def _read(name: str) -> DataFrame:
    return SparkSession.builder.getOrCreate().read.parquet(f"{HDFS}/{name}")


def _fit(formula: str, **options: Any) -> Answer:
    """The model goes through HDFS before it predicts."""
    fitted = proxark.fit(formula, _read("rows"), loss="logistic", engine="spark", **options)
    folder = f"{HDFS}/models/{uuid4()}"
    fitted.save(folder)
    predicted = proxark.load(folder).predict(_read("rows").where("id < 1000"))
    mean = predicted.agg(functions.avg(predicted.columns[-1])).collect()[0][0]
    kept = {name: fitted.result[name] for name in ("status", "rounds", "seconds")}
    return kept | {"figures": [fitted.result["objective"], mean]}


def _solved(result: Any, written: float) -> Answer:
    kept = {name: getattr(result, name) for name in ("status", "rounds", "seconds")}
    return kept | {"figures": [result.objective, written]}


def _programs() -> Answer:
    x = cp.Variable(3, name="x", nonneg=True)
    model = cp.Problem(cp.Maximize(cp.Parameter(3, name="gain") @ x), [cp.norm2(x) <= 1])
    result = proxark.solve(proxark.Each(_read("agents"), model, uses=x), at_most=AGENTS / 10)
    return _solved(result, result.solutions[0].selectExpr("sum(x[0])").collect()[0][0])


def _tall() -> Answer:
    result = apps.tall_robust_pca(_read("tall").drop("a", "b"), keep="id")
    return _solved(result, result.value.sparse.selectExpr("sum(abs(c0))").collect()[0][0])


SOLVES: dict[str, Callable[[], Answer]] = {
    "formula": lambda: _fit(f"y ~ {' + '.join(NUMBERS)} + t", lambda_=PENALTY, l1_ratio=0),
    "by key": lambda: _fit("y ~ x0 + x1 + (1 | user)"),
    "programs": _programs,
    "tall low rank": _tall,
}


def _on_the_wire() -> int:
    """All the bytes from and to the driver's host so far."""
    counters = Path("/proc/net/dev").read_text().split("eth0:")[1].split()
    return int(counters[0]) + int(counters[8])


def _metered(name: str) -> Answer:
    before = _on_the_wire()
    return SOLVES[name]() | {"bytes": _on_the_wire() - before}


def _race() -> Answer:
    """The first of the solves, without its save and its predictions."""
    stages: list[Any] = [
        StringIndexer(inputCol="t", outputCol="index"),
        OneHotEncoder(inputCol="index", outputCol="levels"),
        VectorAssembler(inputCols=[*NUMBERS, "levels"], outputCol="features"),
        LogisticRegression(labelCol="y", regParam=PENALTY),
    ]
    formula = f"y ~ {' + '.join(NUMBERS)} + t"
    start = time.perf_counter()
    Pipeline(stages=stages).fit(_read("rows"))
    middle = time.perf_counter()
    proxark.fit(formula, _read("rows"), loss="logistic", lambda_=PENALTY, l1_ratio=0)
    return {"peer": middle - start, "ours": time.perf_counter() - middle}


def _scheduling() -> float:
    """The seconds of processor that the threads of Spark's scheduler have had."""
    jvm: Any = SparkSession.builder.getOrCreate()._jvm
    tasks = Path(f"/proc/{jvm.ProcessHandle.current().pid()}/task").iterdir()
    nanoseconds = 0
    for task in tasks:
        with suppress(FileNotFoundError, ProcessLookupError):
            if (task / "comm").read_text().startswith(("dag-scheduler", "dispatcher-")):
                nanoseconds += int((task / "schedstat").read_text().split()[0])
    return nanoseconds / 1e9


def _rounds() -> list[list[float]]:
    """For some numbers of tasks: the waves, the tasks, and the ms of a round and of scheduling."""
    found = []
    for waves in WAVES:
        tasks, before = waves * len(WORKERS), _scheduling()
        rows = _read("agents").selectExpr("gain[0] x", "gain[1] y").repartition(tasks)
        plain: dict[str, Any] = {"plain": True, "tol": 1e-300, "max_iter": STEPS, "errors": "none"}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", proxark.ConvergenceWarning)
            fitted = proxark.fit("y ~ x", rows, engine="spark", blocks=tasks, **plain)
        scheduling = (_scheduling() - before) / fitted.result["rounds"]
        steps = fitted.table("history").diff()
        wall = (steps.seconds / steps.rounds).median()
        found.append([waves, tasks, 1e3 * wall, 1e3 * scheduling])
    return found


def _shaken() -> list[Answer]:
    """All solves at once and over and over, until the input says that the fault has passed."""
    passed = threading.Event()

    def repeat(name: str) -> list[Answer]:
        answers = []
        while not passed.is_set():
            start = time.time()
            answers.append(SOLVES[name]() | {"solve": name, "start": start, "end": time.time()})
        return answers

    with ThreadPoolExecutor(len(SOLVES)) as pool:
        running = [pool.submit(repeat, name) for name in SOLVES]
        input()
        passed.set()
        return [answer for own in running for answer in own.result()]


def main() -> None:
    # A short run ends before the optimizing compiler has repaid its share of the cores.
    java = "-XX:TieredStopAtLevel=1" if int(sys.argv[2]) else ""
    spark = proxark.session(
        MASTER,
        {
            "spark.driver.host": "driver",
            "spark.driver.extraJavaOptions": java,
            "spark.executor.extraJavaOptions": java,
            "spark.executor.memory": "1500m",
            "spark.scheduler.minRegisteredResourcesRatio": "1",
            "spark.scheduler.maxRegisteredResourcesWaitingTime": "180s",
            "spark.cores.max": str(len(WORKERS)),
            "spark.hadoop.dfs.replication": "2",
            "spark.ui.enabled": "false",
            "spark.ui.showConsoleProgress": "false",
        },
    )
    _draw(spark, int(sys.argv[1]))
    steps: dict[str, Callable[[], Any]] = {"race": _race, "rounds": _rounds, "shaken": _shaken}
    while (step := input()) != "end":
        print(json.dumps(_metered(step) if step in SOLVES else steps[step]()), flush=True)
    spark.stop()


if __name__ == "__main__":
    main()
