import os
import subprocess
import sys

import pytest

import proxark


@pytest.mark.parametrize(
    ("first", "environment", "remedy"),
    [
        ("pass", {}, "Call proxark.session() first"),
        ("pyspark.SparkContext('local[1]')", {}, f"set spark.jars={proxark.jar_path()}"),
        ("pass", {"SPARK_CONNECT_MODE_ENABLED": "1"}, "Spark Connect does not offer"),
    ],
)
def test_a_session_that_cannot_serve_says_what_to_set(first, environment, remedy):
    script = f"import proxark, pyspark; {first}; proxark.ProxRegressor()"
    run = subprocess.run(
        [sys.executable, "-c", script], env=os.environ | environment, capture_output=True, text=True
    )
    assert run.returncode == 1
    assert remedy in run.stderr


def test_a_running_session_is_kept(spark):
    assert proxark.session().sparkContext is spark.sparkContext
