"""MLlib's own examples, from the installed PySpark, with Proxark's classes in place of MLlib's."""

import doctest
from pathlib import Path

import pyspark
import pytest
from pyspark.ml import classification, regression, tuning

import proxark

OURS = {
    name: getattr(proxark, name)
    for name in proxark.__all__
    if hasattr(classification, name) or hasattr(regression, name)
}

# MLlib stops this fit after 5 steps, far from the optimum, and the examples show where.
STOPPED_EARLY = {
    "model.coefficients",
    "model.intercept",
    "model.predictRaw(test0.head().features)",
    "result.rawPrediction",
}


class Runner(doctest.DocTestRunner):
    def __init__(self):
        super().__init__(optionflags=doctest.ELLIPSIS)
        self.differences = {}

    def report_failure(self, out, test, example, got):
        self.differences[example.source.strip()] = f"{got!r}, not {example.want!r}"

    def report_unexpected_exception(self, out, test, example, exc_info):
        self.differences[example.source.strip()] = repr(exc_info[1])


@pytest.mark.filterwarnings("ignore::proxark.ProxarkWarning")
@pytest.mark.parametrize(
    ("module", "name"),
    [
        (regression, "LinearRegression"),
        (regression, "GeneralizedLinearRegression"),
        (regression, "AFTSurvivalRegression"),
        (classification, "LogisticRegression"),
        (classification, "LinearSVC"),
        (classification, "OneVsRest"),
        (tuning, "CrossValidator"),
        (tuning, "TrainValidationSplit"),
    ],
)
def test_the_examples_of_mllib_hold(spark, tmp_path, module, name):
    text = getattr(module, name).__doc__
    text = text.replace("from pyspark.ml.classification import", "from proxark import")
    text = text.replace('"data/mllib', f'"{Path(pyspark.__file__).parent}/data/mllib')
    names = vars(module) | OURS | {"spark": spark, "temp_path": str(tmp_path)}
    names["sc"] = spark.sparkContext
    runner = Runner()
    tried = runner.run(doctest.DocTestParser().get_doctest(text, names, name, None, 0)).attempted
    assert tried > 10
    allowed = STOPPED_EARLY if name == "LinearSVC" else set()
    assert {k: v for k, v in runner.differences.items() if k not in allowed} == {}
