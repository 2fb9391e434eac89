"""A fit's summary and a path of fits, as pandas."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, Generic, TypeVar

import pandas as pd

from proxark._jvm import BRIDGE, from_rows, from_texts, from_vector, java
from proxark._results import Summary

M = TypeVar("M")


class FitSummary(Summary):
    """How a fit went. It is not saved with the model."""

    def __init__(self, summary: Any) -> None:
        super().__init__(summary, summary.certificate(), summary)
        self.regParam: float = summary.regParam()
        """The λ of this model, which cross-validation chose if ``numFolds`` was set."""
        self.engine: str = summary.engine()

    @property
    def objectiveHistory(self) -> list[float]:
        """Under MLlib's name."""
        return list(self.history["objective"])

    @property
    def totalIterations(self) -> int:
        """Under MLlib's name."""
        return self.iterations

    @cached_property
    def featureNames(self) -> list[str]:
        """From the features column's metadata, or else the features' positions."""
        return from_texts(self._course.featureNames())

    @cached_property
    def validation(self) -> pd.DataFrame:
        """By λ, the mean loss on held-out rows and its standard error."""
        fit = self._validated()
        columns = {
            "loss": from_vector(fit.validationLosses()),
            "standard_error": from_vector(fit.validationErrors()),
        }
        lambdas = pd.Index(from_vector(fit.validationRegParams()), name="regParam")
        return pd.DataFrame(columns, index=lambdas)

    @property
    def bestRegParam(self) -> float:
        """The λ with the least loss on held-out rows."""
        return float(self._validated().bestRegParam())

    @property
    def oneStandardErrorRegParam(self) -> float:
        """The largest λ whose loss is within one standard error of the least."""
        return float(self._validated().oneStandardErrorRegParam())

    def _validated(self) -> Any:
        if not self._course.hasValidation():
            raise RuntimeError("This fit had no cross-validation. Set numFolds.")
        return self._course


class RegularizationPath(Generic[M]):
    """The models for falling λ, from the empty one on. Indexing gives a model."""

    def __init__(self, models: Any, wrap: Callable[[Any], M]) -> None:
        self._models = list(models)
        self._wrap = wrap

    def __len__(self) -> int:
        return len(self._models)

    def __getitem__(self, index: int) -> M:
        return self._wrap(self._models[index])

    def __iter__(self) -> Iterator[M]:
        return map(self._wrap, self._models)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """By λ: the status, the objective and the gap."""
        fits = [model.summary() for model in self._models]
        rows = [(f.regParam(), f.status().toString(), f.objective(), f.gap()) for f in fits]
        frame = pd.DataFrame(rows, columns=["regParam", "status", "objective", "gap"])
        return frame.set_index("regParam")

    @cached_property
    def coefficients(self) -> pd.DataFrame:
        """By λ and feature. A multinomial model's columns are by class and then feature."""
        values = from_rows(java(BRIDGE).coefficients(self._models))
        names = from_texts(self._models[0].summary().featureNames())
        classes = range(values.shape[1] // max(1, len(names)))
        columns = pd.MultiIndex.from_product([classes, names]) if len(classes) > 1 else names
        return pd.DataFrame(values, index=self.summary.index, columns=columns)

    def _repr_html_(self) -> str:
        return FitSummary(self._models[-1].summary())._repr_html_()
