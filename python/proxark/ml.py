"""The estimators, for pyspark.ml. docs/fit.md has their objectives and their Params."""

from __future__ import annotations

from typing import Any, Generic, TypeVar, cast

from pyspark.ml.classification import (
    _JavaProbabilisticClassificationModel,
    _JavaProbabilisticClassifier,
)
from pyspark.ml.linalg import Matrix, Vector
from pyspark.ml.regression import _JavaRegressionModel, _JavaRegressor
from pyspark.ml.util import JavaMLReadable, JavaMLReader, JavaMLWritable, MLReadable
from pyspark.ml.wrapper import JavaEstimator, JavaModel
from pyspark.sql import DataFrame

from proxark._fits import FitSummary, RegularizationPath
from proxark._jvm import interruptible, java
from proxark._params import ClassifierParams, RegressorParams
from proxark._setters import ClassifierSetters, RegressorSetters

__all__ = [
    "FitSummary",
    "ProxClassificationModel",
    "ProxClassifier",
    "ProxRegressionModel",
    "ProxRegressor",
    "RegularizationPath",
]

_S = TypeVar("_S", bound=MLReadable[Any])
_M = TypeVar("_M", bound=JavaModel)
_E = TypeVar("_E", bound="_Estimator[Any]")


def _java_class(stage: type) -> Any:
    """That of the same name, or of the stage that a user's class derives from."""
    own = next(base for base in stage.__mro__ if base.__module__ == __name__)
    return java(f"io.proxark.ml.{own.__name__}")


class _Reader(JavaMLReader[_S]):
    @classmethod
    def _load_java_obj(cls, clazz: type[JavaMLReadable[_S]]) -> Any:
        return _java_class(clazz)


class _Stored(JavaMLWritable, JavaMLReadable[_S]):
    @classmethod
    def read(cls) -> JavaMLReader[_S]:
        return _Reader(cls)


class _Estimator(JavaEstimator[_M], Generic[_M]):
    def __init__(self, **params: Any) -> None:
        """Any Param may be given by its name."""
        super().__init__()
        self._java_obj = _java_class(type(self))(self.uid)
        self._transfer_params_from_java()
        self.setParams(**params)

    def setParams(self: _E, **params: Any) -> _E:
        """Sets Params by their names."""
        for name in params:
            if not self.hasParam(name):
                known = ", ".join(param.name for param in self.params)
                raise TypeError(f"there is no Param {name!r}; the Params are {known}")
        return self._set(**params)

    def _fit_java(self, dataset: DataFrame) -> Any:
        with interruptible():
            return super()._fit_java(dataset)

    def fitPath(self, dataset: DataFrame) -> RegularizationPath[_M]:
        """Fits ``pathLength`` values of λ, from the empty model on. ``regParam`` is not used."""
        self._transfer_params_to_java()
        with interruptible():
            models = cast(Any, self._java_obj).fitPath(dataset._jdf)
        return RegularizationPath(models, self._from_java)


class _Model(JavaModel):
    @property
    def coefficients(self) -> Vector:
        """In the data's own units; ``toArray()`` gives them as NumPy."""
        return cast(Vector, self._call_java("coefficients"))

    @property
    def intercept(self) -> float:
        return float(self._call_java("intercept"))

    @property
    def hasSummary(self) -> bool:
        """A model that was loaded has none."""
        return bool(self._call_java("hasSummary"))

    @property
    def summary(self) -> FitSummary:
        """How the fit went, with its certificate."""
        if not self.hasSummary:
            raise RuntimeError("A loaded model has no summary.")
        return FitSummary(cast(Any, self._java_obj).summary())

    def _repr_html_(self) -> str | None:
        return self.summary._repr_html_() if self.hasSummary else None


class ProxRegressionModel(
    _Model, _JavaRegressionModel[Vector], RegressorParams, _Stored["ProxRegressionModel"]
):
    """What :class:`ProxRegressor` fits. It predicts η, or exp(η) for the Poisson loss."""


class ProxRegressor(
    _Estimator[ProxRegressionModel],
    _JavaRegressor[ProxRegressionModel],
    RegressorParams,
    RegressorSetters,
    _Stored["ProxRegressor"],
):
    """Penalized squared, Huber, quantile and Poisson regression, solved to a certified optimum."""

    def _create_model(self, java_model: Any) -> ProxRegressionModel:
        return ProxRegressionModel(java_model)


class ProxClassificationModel(
    _Model,
    _JavaProbabilisticClassificationModel[Vector],
    ClassifierParams,
    _Stored["ProxClassificationModel"],
):
    """What :class:`ProxClassifier` fits. A hinge loss writes no column of probabilities."""

    @property
    def coefficientMatrix(self) -> Matrix:
        """One row, or for a multinomial model one for each class."""
        return cast(Matrix, self._call_java("coefficientMatrix"))

    @property
    def interceptVector(self) -> Vector:
        return cast(Vector, self._call_java("interceptVector"))


class ProxClassifier(
    _Estimator[ProxClassificationModel],
    _JavaProbabilisticClassifier[ProxClassificationModel],
    ClassifierParams,
    ClassifierSetters,
    _Stored["ProxClassifier"],
):
    """Penalized logistic and multinomial regression and linear support vector machines."""

    def _create_model(self, java_model: Any) -> ProxClassificationModel:
        return ProxClassificationModel(java_model)
