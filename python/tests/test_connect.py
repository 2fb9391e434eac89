"""A real Spark Connect server on loopback, and clients in processes of their own."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pyspark
import pytest

import proxark


@contextmanager
def server(folder, *options):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    settings = [
        "spark.connect.grpc.binding.address=127.0.0.1",
        f"spark.connect.grpc.binding.port={port}",
        "spark.ui.enabled=false",
        "spark.sql.shuffle.partitions=2",
        "spark.driver.extraJavaOptions=-XX:TieredStopAtLevel=1",
    ]
    command = [
        Path(pyspark.__file__).parent / "bin/spark-submit",
        *("--master", "local[2]", *options),
        *(word for setting in settings for word in ("--conf", setting)),
        *("--class", "org.apache.spark.sql.connect.service.SparkConnectServer", "spark-internal"),
    ]
    log = folder / "server.log"
    with log.open("w") as out:
        process = subprocess.Popen(command, cwd=folder, stdout=out, stderr=out)
    try:
        while not is_open(port):
            assert process.poll() is None, log.read_text()
            time.sleep(0.2)
        yield os.environ | {"SPARK_REMOTE": f"sc://127.0.0.1:{port}"}
    finally:
        process.send_signal(signal.SIGKILL)
        process.wait()


def is_open(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


def python(environment, *arguments):
    command = [sys.executable, *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=900)


@pytest.fixture(scope="module")
def with_jar(tmp_path_factory):
    with server(tmp_path_factory.mktemp("server"), "--jars", proxark.jar_path()) as environment:
        yield environment


def test_the_stages_work_over_connect(with_jar):
    stages = Path(__file__).with_name("test_stages.py")
    run = python(with_jar, "-m", "pytest", "-p", "no:cacheprovider", "--tb=short", stages)
    assert run.returncode == 0, run.stdout[-6000:]


def test_formulas_work_over_connect(with_jar):
    formulas = Path(__file__).with_name("test_formula.py")
    run = python(with_jar, "-m", "pytest", "-p", "no:cacheprovider", "--tb=short", formulas)
    assert run.returncode == 0, run.stdout[-6000:]


def test_a_model_for_each_row_works_over_connect(with_jar):
    rows = Path(__file__).with_name("test_each.py")
    options = "-p", "no:cacheprovider", "--tb=short", "-k", "not parallel and not gr-ppa"
    run = python(with_jar, "-m", "pytest", *options, rows)
    assert run.returncode == 0, run.stdout[-6000:]


def test_a_model_survives_leaving_the_servers_cache(with_jar):
    script = """
import proxark
from pyspark.ml.feature import VectorAssembler
limit = "spark.connect.session.connectML.mlCache.memoryControl.maxInMemorySize"
rows = proxark.session(config={limit: 1}).sql("select id, id % 3 key, sin(id) label from range(30)")
data = VectorAssembler(inputCols=["id"], outputCol="features").transform(rows)
keyed = proxark.ProxRegressor(byCols=["key"], byRegParams=[1.0]).fit(data)
print(keyed.summary.status, keyed.levels("key").count())
plain = proxark.LinearRegression().fit(data)
print(plain.certificate.status)
try:
    plain.summary.r2
except Exception as error:
    print("offloaded" in str(error))
"""
    run = python(with_jar, "-c", script)
    assert run.stdout.split() == ["optimal", "3", "optimal", "True"], run.stderr


def test_what_connect_cannot_do_is_named(tmp_path):
    script = """
import proxark
data = proxark.session().range(3)
for attempt in (
    lambda: proxark.LinearRegression().fit(data),
    lambda: proxark.ProxRegressor().fitPath(data),
    lambda: proxark.solve([], equal_to=1),
):
    try:
        attempt()
    except RuntimeError as error:
        print(error)
"""
    with server(tmp_path) as environment:
        run = python(environment, "-c", script)
    jar, path, solve = run.stdout.splitlines()
    assert jar.startswith("The Spark Connect server lacks Proxark's jar. Start it with --jars")
    assert path.startswith("fitPath cannot run over Spark Connect")
    assert "Use a classic session" in solve
