"""Has the jar solve a block for each row, on a classic session or over Spark Connect."""

import json
from base64 import b64decode
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

from pyspark.ml.param import Param, Params
from pyspark.ml.wrapper import JavaTransformer
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.utils import is_remote

from proxark._jvm import from_bytes, interruptible, java, needing_the_jar
from proxark._results import Report, Summary
from proxark._wire import Floats


@dataclass(frozen=True)
class _Solved:
    answer: str
    solutions: list[DataFrame]
    report: Callable[[], Report]
    close: Callable[[], Any]


def _classic(request: str, tables: Sequence[DataFrame]) -> _Solved:
    requests = java("io.proxark.internal.python.RowRequest")
    with interruptible():
        result = requests.solve(request, [table._jdf for table in tables])
    return _Solved(
        requests.answer(result),
        [DataFrame(rows, tables[0].sparkSession) for rows in result.solutions()],
        lambda: Report((page := result.report()).html(), page.inline()),
        result.close,
    )


class _RowStage(JavaTransformer):
    request: Param[str] = Param(Params._dummy(), "request", "the problem, as JSON")


def _remote(request: str, tables: Sequence[DataFrame]) -> _Solved:
    spark = SparkSession.active()
    stage = _RowStage("io.proxark.internal.python.RowStage")
    stage._resetUid(f"proxark{stage.uid}")._set(request=request)
    with ExitStack() as views, needing_the_jar():
        for k, table in enumerate(tables):
            table.createTempView(f"{stage.uid}_rows_{k}")
            views.callback(spark.catalog.dropTempView, f"{stage.uid}_rows_{k}")
        views.callback(spark.catalog.dropTempView, f"{stage.uid}_answer")
        answer, html, inline = stage.transform(spark.range(0)).collect()[0]
    names = [f"{stage.uid}_solutions_{k}" for k in range(len(tables))]
    return _Solved(
        answer,
        [spark.table(name) for name in names],
        lambda: Report(html, inline),
        lambda: [spark.catalog.dropTempView(name) for name in names],
    )


class RowSolution(Summary):
    """The solution of a problem with a block for each row, with its certificate."""

    def __init__(self, request: str, tables: Sequence[DataFrame]) -> None:
        self._solved = (_remote if is_remote() else _classic)(request, tables)
        self._answer = json.loads(self._solved.answer)
        self.status, self.method = self._answer["status"], self._answer["method"]
        iterations, rounds, self.seconds, self.objective, *errors = self._numbers("last").tolist()
        self.iterations, self.rounds = int(iterations), int(rounds)
        self.gap, self.primal_residual, self.dual_residual = errors
        self.solutions: list[DataFrame] = self._solved.solutions
        """For each ``Each``, its rows with a column for each named variable."""
        self.multiplier: Floats = self._numbers("multiplier")
        """The objective's rate of change with each shared limit."""
        self.shared: Floats = self._numbers("shared")
        """What the rows agree on."""
        self._warn(self._answer["warnings"])

    def _numbers(self, name: str) -> Floats:
        return from_bytes(b64decode(self._answer[name]))

    def _figures(self) -> Floats:
        return self._numbers("history")

    def _page(self) -> Report:
        return self._solved.report()

    def close(self) -> None:
        """Frees what the executors keep of this solution."""
        self._solved.close()
