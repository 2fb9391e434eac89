"""Times a model for each row beside Clarabel on the whole problem; see docs/performance.md."""

import argparse
import multiprocessing
import re
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import clarabel
import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from workloads import WORKLOADS, Workload

import proxark


@dataclass(frozen=True)
class Lap:
    objective: float
    seconds: float
    megabytes: float
    remark: str


def _peak_megabytes(process: int | str) -> float:
    status = Path(f"/proc/{process}/status").read_text()
    return float(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1024


def ours(work: Workload, given: argparse.Namespace) -> Lap:
    """From a cached DataFrame, in a new JVM, with the model's compilation and the solutions."""
    settings = {
        "spark.driver.memory": given.driver_memory,
        "spark.executor.memory": given.executor_memory,
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
    }
    spark: Any = proxark.session(given.master, settings)
    spark.sparkContext.setLogLevel("ERROR")
    with tempfile.TemporaryDirectory() as folder:
        work.rows.to_parquet(f"{folder}/rows.parquet")
        rows = spark.read.parquet(folder).repartition(2).cache()
        rows.count()
        start = time.perf_counter()
        if work.limit is None:
            each = proxark.Each(rows, work.model, agrees=work.shared)
        else:
            each = proxark.Each(rows, work.model, uses=work.shared, at=work.at)
        result = proxark.solve(each, at_most=work.limit, method=given.method, tol=given.tol)
        result.solutions[0].write.format("noop").mode("append").save()
        seconds = time.perf_counter() - start
    megabytes = _peak_megabytes(spark._jvm.ProcessHandle.current().pid())
    spark.stop()
    remark = f"{result.status} in {result.rounds} rounds of {result.method}"
    return Lap(result.objective, seconds, megabytes, remark)


def peer(work: Workload, given: argparse.Namespace) -> Lap:
    """Only Clarabel's own time counts. The rows' matrices are made one by one, and stacked."""
    count, width = len(work.rows), work.shared.size
    copy = cp.Variable(width)
    row = cp.Problem(work.model.objective, [*work.model.constraints, copy == work.shared])
    parts, cones, constant = [], [], 0.0
    for values in work.rows.to_dict("records"):
        for name, parameter in row.param_dict.items():
            parameter.value = values[name]
        data, _, steps = row.get_problem_data(cp.CLARABEL)
        n, sizes = len(data["c"]), data["dims"]
        parts.append((data.get("P", sp.csc_array((n, n))), data["c"], data["A"], data["b"]))
        cones += [clarabel.ZeroConeT(sizes.zero), clarabel.NonnegativeConeT(sizes.nonneg)]
        cones += [clarabel.SecondOrderConeT(size) for size in sizes.soc]
        constant += steps[-1]["offset"]
    first = data["param_prob"].var_id_to_col[copy.id]
    copies = sp.kron(sp.eye(count), sp.eye(width, n, first), format="csr")
    if work.limit is None:
        ties = copies[width:] - copies[:-width]
        limit, cone = np.zeros(ties.shape[0]), clarabel.ZeroConeT
    else:
        at = np.concatenate(list(work.rows[work.at]) if work.at else [np.arange(width)] * count)
        adding = (np.ones(len(at)), (at, np.arange(len(at))))
        ties = sp.csr_array(adding, shape=(len(work.limit), len(at))) @ copies
        limit, cone = work.limit, clarabel.NonnegativeConeT
    p, q, a, b = zip(*parts, strict=True)
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.tol_gap_rel = settings.tol_feas = given.tol
    found = clarabel.DefaultSolver(
        sp.triu(sp.block_diag(p), format="csc"),
        np.concatenate(q),
        sp.vstack([sp.block_diag(a), ties], format="csc"),
        np.concatenate([*b, limit]),
        [*cones, cone(len(limit))],
        settings,
    ).solve()
    sign = -1 if isinstance(work.model.objective, cp.Maximize) else 1
    objective = sign * (found.obj_val + constant)
    return Lap(objective, found.solve_time, _peak_megabytes("self"), str(found.status))


Side = Callable[[Workload, argparse.Namespace], Lap]


def _lap(side: Side, name: str, given: argparse.Namespace) -> Lap:
    return side(WORKLOADS[name](given.rows, np.random.default_rng(given.seed)), given)


def _in_a_new_process(side: Side, name: str, given: argparse.Namespace) -> Lap:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_lap, (side, name, given))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(WORKLOADS), help=", ".join(WORKLOADS))
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--rows", type=int, default=10_000)
    parser.add_argument("--method", default="auto")
    parser.add_argument("--tol", type=float, default=1e-6)
    parser.add_argument("--master", default="local[2]")
    parser.add_argument("--driver-memory", default="1g")
    parser.add_argument("--executor-memory", default="1g")
    parser.add_argument("--alone", action="store_true", help="without the peer")
    given = parser.parse_args()
    for name in given.names:
        own = _in_a_new_process(ours, name, given)
        line = f"{name}: {own.seconds:.1f} s, driver {own.megabytes:.0f} MB, {own.remark}"
        if not given.alone:
            other = _in_a_new_process(peer, name, given)
            line += (
                f"; Clarabel {other.seconds:.1f} s, {other.megabytes:.0f} MB, {other.remark}"
                f"; speed {other.seconds / own.seconds:.1f}x,"
                f" memory {own.megabytes / other.megabytes:.2f}x,"
                f" objectives {abs(own.objective / other.objective - 1):.0e} apart"
            )
        print(line, flush=True)


if __name__ == "__main__":
    main()
