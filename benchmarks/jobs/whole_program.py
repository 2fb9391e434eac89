"""A model for each row, beside Clarabel on the whole problem. The figure is the objective."""

import clarabel
import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from programs import PROGRAMS, Program
from pyspark.sql import DataFrame
from workload import Answer, Workload, solved

import proxark

ROWS, TOLERANCE = 10_000, 1e-6


def _ours(work: Program, rows: DataFrame) -> Answer:
    """With the model's compilation and the solutions."""
    if work.limit is None:
        each = proxark.Each(rows, work.model, agrees=work.shared)
    else:
        each = proxark.Each(rows, work.model, uses=work.shared, at=work.at)
    result = proxark.solve(each, at_most=work.limit, tol=TOLERANCE)
    result.solutions[0].write.format("noop").mode("append").save()
    return solved(result)


def _clarabel(work: Program) -> Answer:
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
    settings.tol_gap_rel = settings.tol_feas = TOLERANCE
    found = clarabel.DefaultSolver(
        sp.triu(sp.block_diag(p), format="csc"),
        np.concatenate(q),
        sp.vstack([sp.block_diag(a), ties], format="csc"),
        np.concatenate([*b, limit]),
        [*cones, cone(len(limit))],
        settings,
    ).solve()
    sign = -1 if isinstance(work.model.objective, cp.Maximize) else 1
    return Answer(sign * (found.obj_val + constant), str(found.status), found.solve_time)


def workload(name: str, seed: int, scale: float) -> Workload:
    work = PROGRAMS[name](round(ROWS * scale), np.random.default_rng(seed))
    return Workload(lambda *_: work.rows, lambda rows: _ours(work, rows), lambda _: _clarabel(work))
