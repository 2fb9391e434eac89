"""A block for each row of a table."""

from __future__ import annotations

import json
from base64 import b64encode
from collections.abc import Sequence
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd
from pyspark.sql import DataFrame, SparkSession

from proxark import _wire as wire
from proxark._compile import compile_model
from proxark._options import Options, keywords
from proxark._row_solution import RowSolution
from proxark._wire import Floats


class Each:
    """One CVXPY model for every row. Its parameters are columns, and so are its named variables.

    ``uses`` is the row's part of the shared constraints, and ``at`` a column with the index of the
    constraint for each of its entries. ``agrees`` is instead the same in all rows.
    """

    def __init__(
        self,
        rows: DataFrame | pd.DataFrame,
        model: Any,
        *,
        uses: Any = None,
        at: str | None = None,
        agrees: Any = None,
    ) -> None:
        if uses is not None and agrees is not None:
            raise TypeError("give uses or agrees, but not both")
        if at is not None and uses is None:
            raise TypeError("at says where the entries of uses go, so it needs uses")
        self._rows = rows
        self._at = at
        self._role = "uses" if uses is not None else "agrees" if agrees is not None else "nothing"
        self._model = compile_model(model, agrees if uses is None else uses)
        columns = {str(column).lower() for column in rows.columns}
        for name in self._model.parameters:
            if name.lower() not in columns:
                raise ValueError(
                    f"the model has the parameter {name!r}, but the rows have only the columns"
                    f" {list(rows.columns)}"
                )

    def _table(self) -> DataFrame:
        if not isinstance(self._rows, pd.DataFrame):
            return self._rows
        plain: Any = self._rows.copy()
        for name in plain.columns[plain.dtypes == np.dtype(object)]:
            plain[name] = plain[name].map(_listed)
        return SparkSession.active().createDataFrame(plain)

    def _described(self) -> dict[str, Any]:
        outputs = [
            {
                "name": name,
                "variables": _text(wire.integers(at)),
                "shape": _text(wire.integers(shape)),
            }
            for name, at, shape in self._model.outputs
        ]
        template, parameters = _text(self._model.encoded), list(self._model.parameters)
        return {"template": template, "parameters": parameters, "outputs": outputs, "at": self._at}


def _text(encoded: bytes) -> str:
    return b64encode(encoded).decode()


def _listed(cell: Any) -> Any:
    """Spark infers no type for NumPy's arrays."""
    return np.asarray(cell).tolist() if isinstance(cell, (np.ndarray, list, tuple)) else cell


def solve_rows(
    kinds: Sequence[Each],
    limits: tuple[Floats, Floats] | None,
    start: RowSolution | Any,
    checkpoint: str | PathLike[str] | None,
    checkpoint_interval: float,
    options: Options,
) -> RowSolution:
    """A limit of one entry stands for all. The jar's RowRequest reads what this describes."""
    role, model = kinds[0]._role, kinds[0]._model
    if any(each._role != role or each._model.maximizes != model.maximizes for each in kinds):
        raise ValueError(
            "all kinds of block must share in one way, and all minimize or all maximize"
        )
    if (role == "uses") != (limits is not None):
        raise TypeError("give equal_to, at_least or at_most if the rows have uses, and only then")
    if options.get("engine", "spark") != "spark":
        raise ValueError("rows are solved where they are, on Spark")
    request: dict[str, Any] = {
        "kinds": [each._described() for each in kinds],
        "maximizes": model.maximizes,
        "checkpoint": None if checkpoint is None else str(checkpoint),
        "checkpoint_interval": checkpoint_interval,
        "options": keywords(options),
    }
    if role == "agrees":
        request["agrees"] = model.shared
    else:
        sides = limits or (np.array([-np.inf]), np.array([np.inf]))
        whole = [each._model.shared for each in kinds if each._at is None]
        size = max(map(len, sides))
        size = size if size > 1 else [*whole, 1][0]
        for name, side in zip(("lower", "upper"), sides, strict=True):
            request[name] = _text(wire.vector(np.repeat(side, size) if len(side) == 1 else side))
    if start is not None:
        earlier = [*start.multiplier, *start.shared] if isinstance(start, RowSolution) else start
        request["start"] = _text(wire.vector(earlier))
    return RowSolution(json.dumps(request), [each._table() for each in kinds])
