"""The stages of a formula, whose Params are the options of a fit."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from pyspark.ml.param import Param, Params, TypeConverters
from pyspark.ml.util import JavaMLWritable
from pyspark.sql import DataFrame

from proxark._stages import Asked, Keyworded, Readable
from proxark._warnings import ConvergenceWarning, warn

SETTINGS: dict[str, dict[str, str]] = json.loads(
    Path(__file__).with_name("settings.json").read_text(encoding="utf-8")
)
"""By keyword: the jar's own table, which a test holds this file to."""


def _items(value: Any) -> list[Any]:
    """One value stands for a list of one, and a mapping for its ``name=value``."""
    if isinstance(value, Mapping):
        return [f"{name}={_text(own)}" for name, own in value.items()]
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _text(value: Any) -> str:
    return fspath(value) if isinstance(value, PathLike) else ",".join(map(str, _items(value)))


_CONVERTERS: dict[str, Callable[[Any], Any]] = {
    "str": _text,
    "float": TypeConverters.toFloat,
    "int": TypeConverters.toInt,
    "bool": TypeConverters.toBoolean,
    "list[str]": lambda value: list(map(str, _items(value))),
    "list[float]": lambda value: TypeConverters.toListFloat(_items(value)),
}


class _Options(Params):
    handle: Param[str] = Param(
        Params._dummy(), "handle", "for proxark.fit alone", TypeConverters.toString
    )


for _row in SETTINGS.values():
    _param = Param(Params._dummy(), _row["param"], _row["doc"], _CONVERTERS[_row["type"]])
    setattr(_Options, _param.name, _param)


class ProxFormulaModel(Asked, JavaMLWritable, Readable["ProxFormulaModel"]):
    """What ``ProxFormula`` fits. ``proxark.Fitted(model)`` has its coefficients and its report."""

    times: Param[list[float]] = Param(
        Params._dummy(),
        "times",
        "the times at which a model of survival gives its curve",
        _CONVERTERS["list[float]"],
    )
    missingCells: Param[str] = Param(
        Params._dummy(),
        "missingCells",
        "what a row with a missing cell gets: error, mean or skip",
        TypeConverters.toString,
    )

    def _result(self) -> dict[str, Any]:
        if "_stored" not in vars(self):
            vars(self)["_stored"] = self._ask("result")
        return dict(vars(self)["_stored"])

    def _repeat_warnings(self) -> None:
        for text in self._result().get("warnings", ()):
            warn(text)
        self._warn_of_status()

    def _warn_of_status(self) -> None:
        if (status := self._result().get("status")) not in ("optimal", None):
            text = f"the fit ended with the status {status}, so it is not certified optimal"
            warn(text, ConvergenceWarning)

    def _transform(self, dataset: DataFrame) -> DataFrame:
        self._warn_of_status()
        return super()._transform(dataset)

    def _repr_html_(self) -> str:
        return str(self._ask("report")[1])


class ProxFormula(Keyworded[ProxFormulaModel], _Options, JavaMLWritable, Readable["ProxFormula"]):
    """A formula as a stage of a pipeline. It needs no indexer and no assembler before it.

    Its Params are the options of ``proxark fit`` in camel case, with ``regParam`` for λ.
    """

    def __init__(self, formula: str | None = None, **params: Any) -> None:
        super().__init__()
        self._bind()
        self.setParams(formula=formula, **params)

    def _create_model(self, java_model: Any) -> ProxFormulaModel:
        return ProxFormulaModel(java_model)
