"""Executors in processes of their own, which are killed in the middle of a solve."""

import os
import subprocess
import sys

SCRIPT = """
import threading, time
import cvxpy as cp
import numpy as np
import proxark

spark = proxark.session("local-cluster[2,1,1024]", {
    "spark.ui.enabled": "false",
    "spark.serializer": "org.apache.spark.serializer.KryoSerializer",
    "spark.executor.extraJavaOptions": "-XX:TieredStopAtLevel=1",
    "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1",
    "spark.ui.showConsoleProgress": "false",
})
rows = spark.range(0, 200, 1, 4).selectExpr("id", "array(sin(id), cos(id), sin(id * id)) gain")
x = cp.Variable(3, name="x", nonneg=True)
model = cp.Problem(cp.Maximize(cp.Parameter(3, name="gain") @ x), [cp.norm2(x) <= 1])
each = proxark.Each(rows, model, uses=x)
jobs = spark.sparkContext.statusTracker().getJobIdsForGroup


def kill(after):
    while max(jobs(), default=0) < after:
        time.sleep(0.005)
    for executor in spark._jvm.ProcessHandle.current().children().toList():
        executor.destroyForcibly()


def solve(method):
    result = proxark.solve(each, at_most=20, method=method)
    return result, np.array([row.x for row in result.solutions[0].orderBy("id").collect()])


for method in ("interior-ppa", "parallel-ppa"):
    first, calm = solve(method)
    threading.Thread(target=kill, args=(max(jobs()) + 15,)).start()
    result, shaken = solve(method)
    # Restoring the lost state counts as a round.
    print(result.status, result.rounds > first.rounds, np.array_equal(calm, shaken))
spark.stop()
"""


def test_a_killed_executor_changes_no_bit_of_a_solution():
    environment = os.environ | {"SPARK_SCALA_VERSION": "2.13"}
    command = [sys.executable, "-c", SCRIPT]
    run = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=600)
    assert run.stdout.splitlines() == ["optimal True True"] * 2, run.stderr[-4000:]
