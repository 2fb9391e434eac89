"""Tall robust PCA beside NumPy, and joint graphs beside GGLasso. The figure is the objective."""

from typing import Any

import numpy as np
import pandas as pd
from workload import Answer, Random, Workload, solved

from proxark import apps

PENALTY, TIE = 0.05, 0.1


def _corrupted(random: Random, scale: float) -> pd.DataFrame:
    """Rank 5, and 5% wild cells."""
    cells = random.normal(size=(int(500_000 * scale), 5)) @ random.normal(size=(5, 100))
    cells += (random.random(cells.shape) < 0.05) * random.uniform(-50, 50, cells.shape)
    return pd.DataFrame(cells).add_prefix("x")


def _inexact_alm(rows: pd.DataFrame) -> Answer:
    """Lin, Chen and Ma's Algorithm 5 with their settings. It stops by the primal residual alone."""
    data = np.ascontiguousarray(rows.to_numpy())
    weight, largest, size = len(data) ** -0.5, np.linalg.norm(data, 2), np.linalg.norm(data)
    dual = data / max(largest, np.abs(data).max() / weight)
    low, mu, steps, residual = np.zeros_like(data), 1.25 / largest, 0, np.inf
    while residual > 1e-7 * size:
        shifted = data + dual / mu
        sparse = shifted - low
        sparse -= np.clip(sparse, -weight / mu, weight / mu)
        u, values, vt = np.linalg.svd(shifted - sparse, full_matrices=False)
        kept = values[values > 1 / mu] - 1 / mu
        low = (u[:, : len(kept)] * kept) @ vt[: len(kept)]
        left = data - low - sparse
        dual += mu * left
        mu, steps, residual = (
            min(1.5 * mu, 1.25e7 / largest),
            steps + 1,
            float(np.linalg.norm(left)),
        )
    return Answer(kept.sum() + weight * np.abs(data - low).sum(), f"in {steps} steps")


def _periods(random: Random, scale: float) -> pd.DataFrame:
    """200 variables with 400 edges, of which ten move from each level to the next."""
    edges, levels = random.integers(200, size=(400, 2)), []
    signs = random.choice([-0.3, 0.3], len(edges))
    for level in range(max(2, round(20 * scale))):
        edges[random.choice(len(edges), 10)] = random.integers(200, size=(10, 2))
        precision = np.zeros((200, 200))
        precision[edges[:, 0], edges[:, 1]] = signs
        precision += precision.T
        precision += (0.3 - np.linalg.eigvalsh(precision)[0]) * np.eye(200)
        cells = random.multivariate_normal(np.zeros(200), np.linalg.inv(precision), 400)
        levels.append(pd.DataFrame(cells).add_prefix("x").assign(level=level))
    return pd.concat(levels)


def _graphs(fused: bool) -> Workload:
    def gglasso(rows: pd.DataFrame) -> Answer:
        from gglasso.solver.admm_solver import ADMM_MGL

        c = np.array([own.cov(ddof=0) for _, own in rows.set_index("level").groupby("level")])
        start = np.tile(np.eye(c.shape[1]), (len(c), 1, 1))
        s = ADMM_MGL(c, PENALTY, TIE, "FGL" if fused else "GGL", start)[0]["Theta"]
        off = s * (1 - start)
        ties = np.abs(np.diff(off, axis=0)) if fused else np.linalg.norm(off, axis=0)
        penalty = PENALTY * np.abs(off).sum() + TIE * ties.sum()
        return Answer((s * c).sum() - np.linalg.slogdet(s)[1].sum() + penalty)

    tie: Any = {"fused" if fused else "group_penalty": TIE}
    return Workload(
        _periods, lambda rows: solved(apps.joint_graphs(rows, "level", PENALTY, **tie)), gglasso
    )


WORKLOADS = {
    "tall-pca": Workload(_corrupted, lambda rows: solved(apps.tall_robust_pca(rows)), _inexact_alm),
    "group-graphs": _graphs(fused=False),
    "fused-graphs": _graphs(fused=True),
}
