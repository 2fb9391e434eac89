"""Fits a formula, and what a fitted model can do."""

from __future__ import annotations

import json
import warnings
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from difflib import get_close_matches
from functools import cached_property
from os import PathLike, fspath
from typing import Any, Literal, TypeVar

import pandas as pd
from pyspark.sql import DataFrame, SparkSession

from proxark._formula import SETTINGS, ProxFormula, ProxFormulaModel
from proxark._handles import Handle, Progress
from proxark._jvm import needing_the_jar, plain_errors, session
from proxark._results import Report
from proxark._tables import to_spark

Table = TypeVar("Table", pd.DataFrame, DataFrame)

_ROW = "proxark row"


def _spark() -> SparkSession:
    return SparkSession.getActiveSession() or session()


def _to_pandas(frame: DataFrame) -> pd.DataFrame:
    with warnings.catch_warnings():
        # This one repeats the error that follows it, with Java's stack.
        warnings.filterwarnings("ignore", "toPandas attempted Arrow optimization")
        return frame.toPandas()


class Fitted:
    """A fitted model. A notebook shows its report, and ``print`` its summary."""

    def __init__(self, model: ProxFormulaModel) -> None:
        self.model = model
        """The same model, as a stage of a pipeline."""

    @cached_property
    def result(self) -> dict[str, Any]:
        """What result.json holds."""
        return self.model._result()

    @property
    def status(self) -> str | None:
        """``optimal``, or why not. It is None for a model that was saved without one."""
        return self.result.get("status")

    @cached_property
    def coefficients(self) -> pd.DataFrame:
        """By name: coefficient, standardError, statistic, pValue, lower and upper.

        A fit without errors has NaN for the last five, and a multinomial one a column for each
        class instead.
        """
        return self._small("coefficients").set_index("feature")

    @cached_property
    def report(self) -> Report:
        with plain_errors():
            return Report(*self.model._ask("report"))

    def _small(self, question: str) -> pd.DataFrame:
        with plain_errors():
            return _to_pandas(self.model._table(question))

    def table(self, name: str) -> pd.DataFrame:
        """One of history, inference, path, path-coefficients, validation and baseline."""
        return self._small(f"table:{name}")

    def levels(self, key: str) -> DataFrame:
        """A Spark DataFrame with a row for each level of a key, such as ``"school:class"``."""
        with plain_errors():
            frame = self.model._table(f"levels:{key}")
            frame.schema  # noqa: B018  Spark Connect would complain only at its first use.
        return frame

    def predict(
        self,
        data: Table,
        *,
        times: Iterable[float] = (),
        missing: Literal["error", "mean", "skip"] | None = None,
    ) -> Table:
        """The rows, with the columns that ``proxark predict`` writes.

        A Spark DataFrame, which may be a stream, stays lazy. A pandas one keeps its index.
        ``times`` adds the chance of lasting beyond each, for a model of survival.
        """
        model = self.model
        wanted = [float(time) for time in times]
        # Spark Connect cannot send an empty list.
        if wanted:
            model.set(model.times, wanted)
        elif model.isSet(model.times):
            model.clear(model.times)
        model.set(model.missingCells, missing or "")
        with plain_errors():
            if not isinstance(data, pd.DataFrame):
                return model.transform(data)
            rows = to_spark(_spark(), data.assign(**{_ROW: range(len(data))}))
            outputs: list[str] = model._ask(f"outputs:{json.dumps(wanted)}")
            chosen = [f"`{name.replace('`', '``')}`" for name in (_ROW, *outputs)]
            found = _to_pandas(model.transform(rows).select(*chosen)).sort_values(_ROW)
        return data.assign(**{name: found[name].to_numpy() for name in outputs})

    def save(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Writes the folder that ``proxark fit`` does, where the driver and the executors run."""
        with plain_errors(), Handle() as once:
            self.model._ask(f"{'overwrite' if overwrite else 'save'}:{once}:{fspath(path)}")

    def __repr__(self) -> str:
        return str(self.model._ask("summary"))

    def _repr_html_(self) -> str | None:
        try:
            return self.report.inline
        except ValueError:
            return None


def fit(
    formula: str | None,
    data: pd.DataFrame | DataFrame,
    *,
    start: Fitted | str | PathLike[str] | None = None,
    progress: Callable[[Progress], object] | None = None,
    **options: Any,
) -> Fitted:
    """Fits a formula, such as ``"claims ~ ns(age, 4) + region + offset(log(years))"``.

    The options are those of ``proxark fit`` in snake case, with ``lambda_``; such as
    ``loss="poisson"``, ``errors="robust"``, ``cluster="firm"`` or ``cv=5``. ``start`` is an earlier
    model, or its folder. ``progress``, such as ``print``, hears of each iteration.
    """
    if formula is not None and not isinstance(formula, str):
        raise TypeError("the formula comes first, and then the data")
    for name in options.keys() - SETTINGS.keys():
        nearest = ", ".join(get_close_matches(name, SETTINGS, cutoff=0))
        raise TypeError(f"a fit has no option {name!r}. The nearest are {nearest}")
    rows = to_spark(_spark(), data) if isinstance(data, pd.DataFrame) else data
    # An empty list sets nothing, and Spark Connect cannot send one.
    params = {
        SETTINGS[name]["param"]: value
        for name, value in options.items()
        if not (isinstance(value, list | tuple) and not value)
    }
    with plain_errors(), ExitStack() as held:
        if isinstance(start, Fitted):
            params["start"] = held.enter_context(Handle())
            start.model._ask(f"hold:{params['start']}")
        else:
            params["start"] = start
        # With a handle, the jar leaves its warnings to Python.
        handle = Handle()
        params["handle"] = handle.name
        if progress is not None:
            held.enter_context(handle.followed_by(progress))
        return Fitted(ProxFormula(formula, **params).fit(rows))


def load(path: str | PathLike[str]) -> Fitted:
    """Opens a model's folder, whichever interface wrote it."""
    _spark()
    with plain_errors(), needing_the_jar():
        return Fitted(ProxFormulaModel.load(fspath(path)))
