"""Python's solvers as peers.

Each is run with ever tighter tolerances until its objective reaches the target, and that
run's seconds are printed. Reading and just-in-time compilation are not timed.
"""

import math
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np


def first_to_reach(
    target: float,
    tolerances: Iterable[float],
    solve: Callable[[float], Any],
    objective: Callable[[Any], float],
) -> float:
    solve(0.1)
    for tolerance in tolerances:
        start = time.perf_counter()
        answer = solve(tolerance)
        seconds = time.perf_counter() - start
        if objective(answer) <= target:
            return seconds
    return math.nan


def doubles(file: str) -> Any:
    return np.fromfile(file, ">f8").astype(float)


def gglasso(file: str, sparsity: str, trace: str, target: str) -> float:
    from gglasso.solver.single_admm_solver import ADMM_SGL, block_SGL

    values = doubles(file)
    covariance = values.reshape(math.isqrt(values.size), -1)
    start = np.eye(len(covariance))
    nu, mu = float(sparsity), float(trace)

    def solve(tolerance: float) -> Any:
        limits = {"tol": tolerance / 1e3, "rtol": tolerance, "max_iter": 3000}
        if mu == 0:
            return block_SGL(covariance, nu, start, **limits)
        return ADMM_SGL(covariance, nu, start, latent=True, mu1=mu, **limits)[0]

    def objective(answer: Any) -> float:
        sparse = answer["Theta"]
        low_rank = answer.get("L", 0 * sparse)
        sign, log_det = np.linalg.slogdet(sparse - low_rank)
        penalty = nu * (np.abs(sparse).sum() - np.trace(sparse)) + mu * np.trace(low_rank)
        value = np.sum((sparse - low_rank) * covariance) - log_det + penalty
        return float(value) if sign > 0 else math.inf

    return first_to_reach(float(target), [10.0**-k for k in range(2, 9)], solve, objective)


def skglm(file: str, rows: str, columns: str, loss: str, strength: str, target: str) -> float:
    from scipy import sparse
    from skglm import Lasso, SparseLogisticRegression

    shape, alpha, y = (int(rows), int(columns)), float(strength), doubles(file + ".labels")
    if Path(file + ".rows").exists():
        places = (doubles(file + ".rows").astype(int), doubles(file + ".columns").astype(int))
        x = sparse.csc_matrix((doubles(file), places), shape)
        squares = np.asarray(x.power(2).mean(0) - np.square(x.mean(0))).ravel()
        x = x @ sparse.diags(1 / np.sqrt(np.where(squares > 0, squares, 1)), format="csc")
    else:
        x = doubles(file).reshape(shape)
        x = np.asfortranarray(x / x.std(0))
    model = SparseLogisticRegression if loss == "logistic" else Lasso

    def objective(fit: Any) -> float:
        eta = x @ fit.coef_.ravel() + fit.intercept_
        losses = np.logaddexp(0, eta) - y * eta if loss == "logistic" else (y - eta) ** 2 / 2
        return float(losses.mean() + alpha * np.abs(fit.coef_).sum())

    def solve(tolerance: float) -> Any:
        return model(alpha=alpha, tol=tolerance, fit_intercept=True).fit(x, y)

    return first_to_reach(float(target), [10.0**-k for k in range(3, 9)], solve, objective)


def pdlp(file: str) -> float:
    """It stops by its own rule, at the same relative tolerance as Proxark."""
    from ortools.pdlp import solve_log_pb2, solvers_pb2
    from ortools.pdlp.python import pdlp as solver

    program, tolerance = solver.read_quadratic_program_or_die(file), 1e-6
    settings = solvers_pb2.PrimalDualHybridGradientParams(num_threads=1)
    settings.termination_criteria.time_sec_limit = 60
    settings.termination_criteria.simple_optimality_criteria.eps_optimal_absolute = tolerance
    settings.termination_criteria.simple_optimality_criteria.eps_optimal_relative = tolerance
    start = time.perf_counter()
    log = solver.primal_dual_hybrid_gradient(program, settings).solve_log
    solved = log.termination_reason == solve_log_pb2.TERMINATION_REASON_OPTIMAL
    return time.perf_counter() - start if solved else math.nan


PEERS: dict[str, Callable[..., float]] = {peer.__name__: peer for peer in (gglasso, skglm, pdlp)}

if __name__ == "__main__":
    print("seconds", str(PEERS[sys.argv[1]](*sys.argv[2:])).replace("nan", "NaN"))
