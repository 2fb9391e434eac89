"""Convex problems made of blocks, solved on Apache Spark with a certificate.

All the mathematics is in the jar that this package carries; ``session`` starts Spark with it.
"""

import sys

from proxark import apps, functions, ml
from proxark._each import Each
from proxark._fitted import Fitted, fit, load
from proxark._handles import Progress
from proxark._jvm import jar_path, session
from proxark._options import Options
from proxark._problem import Block, BlockSolution, solve
from proxark._results import Report, Solution, Summary
from proxark._row_solution import RowSolution
from proxark._warnings import ConvergenceWarning, ProxarkWarning, UnseenKeyWarning
from proxark.ml import (
    AFTSurvivalRegression,
    AFTSurvivalRegressionModel,
    Certificate,
    GeneralizedLinearRegression,
    GeneralizedLinearRegressionModel,
    LinearRegression,
    LinearRegressionModel,
    LinearSVC,
    LinearSVCModel,
    LogisticRegression,
    LogisticRegressionModel,
    ProxClassificationModel,
    ProxClassifier,
    ProxFormula,
    ProxFormulaModel,
    ProxRegressionModel,
    ProxRegressor,
)

__all__ = [
    "AFTSurvivalRegression",
    "AFTSurvivalRegressionModel",
    "Block",
    "BlockSolution",
    "Certificate",
    "ConvergenceWarning",
    "Each",
    "Fitted",
    "GeneralizedLinearRegression",
    "GeneralizedLinearRegressionModel",
    "LinearRegression",
    "LinearRegressionModel",
    "LinearSVC",
    "LinearSVCModel",
    "LogisticRegression",
    "LogisticRegressionModel",
    "Options",
    "Progress",
    "ProxClassificationModel",
    "ProxClassifier",
    "ProxFormula",
    "ProxFormulaModel",
    "ProxRegressionModel",
    "ProxRegressor",
    "ProxarkWarning",
    "Report",
    "RowSolution",
    "Solution",
    "Summary",
    "UnseenKeyWarning",
    "apps",
    "fit",
    "functions",
    "jar_path",
    "load",
    "ml",
    "session",
    "solve",
]

# To load a saved pipeline, PySpark imports each stage by the name of its Java class.
sys.modules["io.proxark.ml"] = ml
