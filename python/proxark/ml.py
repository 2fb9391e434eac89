"""The estimators, for pyspark.ml. docs/fit.md has their objectives and their Params."""

from __future__ import annotations

from base64 import b64decode
from typing import Any, TypeVar, cast

import numpy as np
from pyspark.errors import IllegalArgumentException
from pyspark.ml.classification import (
    _JavaProbabilisticClassificationModel,
    _JavaProbabilisticClassifier,
)
from pyspark.ml.linalg import DenseMatrix, DenseVector, Matrix, SparseVector, Vector
from pyspark.ml.regression import _JavaRegressionModel, _JavaRegressor
from pyspark.ml.util import JavaMLWritable
from pyspark.ml.wrapper import JavaModel
from pyspark.sql import DataFrame

from proxark._drop_ins import (
    AFTSurvivalRegression,
    AFTSurvivalRegressionModel,
    GeneralizedLinearRegression,
    GeneralizedLinearRegressionModel,
    LinearRegression,
    LinearRegressionModel,
    LinearSVC,
    LinearSVCModel,
    LogisticRegression,
    LogisticRegressionModel,
)
from proxark._fits import FitSummary, RegularizationPath
from proxark._formula import ProxFormula, ProxFormulaModel
from proxark._jvm import from_bytes, interruptible, refuse_connect
from proxark._params import ClassifierParams, RegressorParams
from proxark._setters import ClassifierSetters, RegressorSetters
from proxark._stages import Certificate, Certified, Keyworded, Readable, figure
from proxark._warnings import UnseenKeyWarning, is_ignored, warn

__all__ = [
    "AFTSurvivalRegression",
    "AFTSurvivalRegressionModel",
    "Certificate",
    "FitSummary",
    "GeneralizedLinearRegression",
    "GeneralizedLinearRegressionModel",
    "LinearRegression",
    "LinearRegressionModel",
    "LinearSVC",
    "LinearSVCModel",
    "LogisticRegression",
    "LogisticRegressionModel",
    "ProxClassificationModel",
    "ProxClassifier",
    "ProxFormula",
    "ProxFormulaModel",
    "ProxRegressionModel",
    "ProxRegressor",
    "RegularizationPath",
]

_M = TypeVar("_M", bound=JavaModel)


class _Estimator(Keyworded[_M], JavaMLWritable):
    def __init__(self, **params: Any) -> None:
        """Any Param may be given by its name."""
        super().__init__()
        self._bind()
        self.setParams(**params)

    def fitPath(self, dataset: DataFrame) -> RegularizationPath[_M]:
        """Fits ``pathLength`` values of λ, from the empty model on. ``regParam`` is not used."""
        refuse_connect("fitPath")
        self._transfer_params_to_java()
        with interruptible():
            models = cast(Any, self._java_obj).fitPath(dataset._jdf)
        path: RegularizationPath[_M] = RegularizationPath(models, self._from_java)
        cast(Certified, path[-1])._repeat_warnings()
        return path


class _Model(Certified, JavaMLWritable):
    _known: tuple[Any, Any] | None = None

    @property
    def _fitted(self) -> tuple[Any, Any]:
        # PySpark would evaluate a cached_property while it looks for the Params.
        self._known = self._known or self._fetch()
        return self._known

    def _fetch(self) -> tuple[Any, Any]:
        """The coefficients and the intercepts, by output. A class without rows has none."""
        answer = self._ask("coefficients")
        rows = np.array([from_bytes(b64decode(row)) for row in answer["coefficients"]])
        intercepts = np.array(answer["intercepts"], dtype=float)
        if len(rows) == 1:
            return rows, intercepts
        labels = list(map(int, answer["classes"]))
        by_label = np.zeros((labels[-1] + 1, rows.shape[1])), np.full(labels[-1] + 1, -np.inf)
        by_label[0][labels], by_label[1][labels] = rows, intercepts
        return by_label

    def _only_output(self, member: str) -> tuple[Any, float]:
        rows, intercepts = self._fitted
        if len(rows) > 1:
            raise IllegalArgumentException(
                f"a multinomial model has one for each class; use {member}"
            )
        return rows[0], float(intercepts[0])

    @property
    def coefficients(self) -> Vector:
        """In the data's own units; ``toArray()`` gives them as NumPy. Sparse if that is smaller."""
        row = self._only_output("coefficientMatrix")[0]
        used = np.flatnonzero(row)
        sparse = 1.5 * (len(used) + 1) < len(row)
        return SparseVector(len(row), used, row[used]) if sparse else DenseVector(row.copy())

    @property
    def intercept(self) -> float:
        return self._only_output("interceptVector")[1]

    @property
    def hasSummary(self) -> bool:
        """A model that was loaded has none."""
        return bool(self._ask("summary"))

    @property
    def summary(self) -> FitSummary:
        """How the fit went, with its certificate."""
        return FitSummary(self._ask)

    def levels(self, key: str) -> DataFrame:
        """A row for each level of one of ``byCols``: the key, its intercept, and its slopes."""
        return self._table(f"levels:{key}")

    @property
    def levelRegParams(self) -> list[float]:
        """The ridge of each term, as given or as estimated; infinite for a variance of zero."""
        return [np.inf if ridge is None else ridge for ridge in self._ask("levelRegParams")]

    @property
    def levelDeviations(self) -> list[float]:
        """The standard deviation that each of those stands for."""
        return list(map(figure, self._ask("levelDeviations")))

    def countUnseen(self, dataset: DataFrame, key: str) -> int:
        """How many rows have a level that the model has not seen, and so get the shared model."""
        return int(self._ask(f"countUnseen:{key}", dataset))

    def _transform(self, dataset: DataFrame) -> DataFrame:
        predicted = super()._transform(dataset)
        keys = self.getOrDefault("byCols") if self.isDefined("byCols") else []
        for key in [] if dataset.isStreaming or is_ignored(UnseenKeyWarning) else keys:
            if count := self.countUnseen(dataset, key):
                warn(
                    f"{count} rows have a level of {key!r} that the model has not seen,"
                    " and get the shared model",
                    UnseenKeyWarning,
                )
        return predicted

    def _repr_html_(self) -> str | None:
        return self.summary._repr_html_() if self.hasSummary else None


class ProxRegressionModel(
    _Model, _JavaRegressionModel[Vector], RegressorParams, Readable["ProxRegressionModel"]
):
    """What ``ProxRegressor`` fits. It predicts η, or exp(η) for counts and amounts."""


class ProxRegressor(
    _Estimator[ProxRegressionModel],
    _JavaRegressor[ProxRegressionModel],
    RegressorParams,
    RegressorSetters,
    Readable["ProxRegressor"],
):
    """Penalized linear, robust and generalized linear regression, solved to a certified optimum."""

    def _create_model(self, java_model: Any) -> ProxRegressionModel:
        return ProxRegressionModel(java_model)


class ProxClassificationModel(
    _Model,
    _JavaProbabilisticClassificationModel[Vector],
    ClassifierParams,
    Readable["ProxClassificationModel"],
):
    """What ``ProxClassifier`` fits. A hinge loss writes no column of probabilities."""

    @property
    def coefficientMatrix(self) -> Matrix:
        """One row, or for a multinomial model one for each class."""
        rows = self._fitted[0]
        return DenseMatrix(rows.shape[0], rows.shape[1], rows.flatten(order="F"))

    @property
    def interceptVector(self) -> Vector:
        return DenseVector(self._fitted[1].copy())


class ProxClassifier(
    _Estimator[ProxClassificationModel],
    _JavaProbabilisticClassifier[ProxClassificationModel],
    ClassifierParams,
    ClassifierSetters,
    Readable["ProxClassifier"],
):
    """Penalized logistic and multinomial regression and linear support vector machines."""

    def _create_model(self, java_model: Any) -> ProxClassificationModel:
        return ProxClassificationModel(java_model)
