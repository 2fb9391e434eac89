"""The convex functions that come with Proxark, and rules that make new ones from them.

Where an argument has an entry for each variable, a number stands for all of them. Matrix
variables are flattened by rows.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from proxark import _wire as wire

__all__ = [
    "Function",
    "affine_set",
    "box",
    "budgets",
    "conjugate",
    "elastic_net",
    "group_l2",
    "half_space",
    "hinge",
    "huber",
    "l1",
    "l1_ball",
    "l2",
    "l2_ball",
    "least_squares",
    "linear",
    "linf",
    "linf_ball",
    "log_barrier",
    "logistic",
    "negative_log_det",
    "non_negative",
    "nuclear",
    "pinball",
    "plus_linear",
    "plus_quadratic",
    "point",
    "poisson",
    "program",
    "psd_cone",
    "quadratic",
    "scale",
    "second_order_cone",
    "separable_sum",
    "simplex",
    "simplices",
    "squared_hinge",
    "squared_l2",
    "total_variation",
    "translate",
    "zero",
]


class Function:
    """A convex function of the jar. The functions of this module make them."""

    def __init__(self, name: str, arguments: Sequence[bytes] = ()) -> None:
        self._name = name
        self._encoded = wire.call(name, arguments)

    def __add__(self, other: "Function") -> "Function":
        """f(x) + g(x), for the functions that a program can state."""
        if not isinstance(other, Function):
            return NotImplemented
        return Function("sum", [wire.sequence([self._encoded, other._encoded])])

    def __repr__(self) -> str:
        return f"Function({self._name})"


def zero() -> Function:
    """0."""
    return Function("zero")


def linear(c: ArrayLike) -> Function:
    """cᵀx."""
    return Function("linear", (wire.vector(c),))


def quadratic(p: ArrayLike, q: ArrayLike) -> Function:
    """xᵀPx/2 + qᵀx, for a symmetric positive semidefinite P."""
    return Function("quadratic", (wire.rows(p), wire.vector(q)))


def least_squares(c: Any, d: ArrayLike) -> Function:
    """‖Cx − d‖²/2. C is an array or a SciPy sparse matrix."""
    return Function("leastSquares", (wire.operator(c), wire.vector(d)))


def l1(weights: ArrayLike = 1.0) -> Function:
    """Σ w_j·|x_j|."""
    return Function("l1", (wire.vector(weights),))


def l2(weight: float = 1.0) -> Function:
    """weight·‖x‖₂."""
    return Function("l2", (wire.number(weight),))


def squared_l2(weight: float = 1.0) -> Function:
    """weight/2·‖x‖²."""
    return Function("squaredL2", (wire.number(weight),))


def linf(weight: float = 1.0) -> Function:
    """weight·max|x_j|."""
    return Function("linf", (wire.number(weight),))


def group_l2(groups: ArrayLike, weight: float = 1.0) -> Function:
    """weight·Σ_g ‖x_g‖₂, given the number of each variable's group."""
    return Function("groupL2", (wire.integers(groups), wire.number(weight)))


def elastic_net(l1: float, l2: float) -> Function:
    """l1·‖x‖₁ + l2/2·‖x‖²."""
    return Function("elasticNet", (wire.number(l1), wire.number(l2)))


def nuclear(rows: int, columns: int, weight: float = 1.0) -> Function:
    """weight times the sum of the singular values of X."""
    return Function("nuclear", (wire.whole(rows), wire.whole(columns), wire.number(weight)))


def total_variation(weight: float = 1.0) -> Function:
    """weight·Σ|x_(j+1) − x_j|."""
    return Function("totalVariation", (wire.number(weight),))


def huber(delta: float = 1.0) -> Function:
    """The sum of x_j²/2 up to |x_j| = δ, and of δ(|x_j| − δ/2) beyond."""
    return Function("huber", (wire.number(delta),))


def hinge(labels: ArrayLike) -> Function:
    """Σ max(0, 1 − y_j x_j), for labels of −1 and 1."""
    return Function("hinge", (wire.vector(labels),))


def squared_hinge(labels: ArrayLike) -> Function:
    """Σ max(0, 1 − y_j x_j)², for labels of −1 and 1."""
    return Function("squaredHinge", (wire.vector(labels),))


def pinball(quantile: float, targets: ArrayLike) -> Function:
    """Σ max(q(y_j − x_j), (q − 1)(y_j − x_j))."""
    return Function("pinball", (wire.number(quantile), wire.vector(targets)))


def logistic(labels: ArrayLike) -> Function:
    """Σ log(1 + exp(−y_j x_j)), for labels of −1 and 1."""
    return Function("logistic", (wire.vector(labels),))


def poisson(counts: ArrayLike) -> Function:
    """Σ exp(x_j) − y_j x_j."""
    return Function("poisson", (wire.vector(counts),))


def log_barrier(weights: ArrayLike = 1.0) -> Function:
    """−Σ w_j log x_j."""
    return Function("logBarrier", (wire.vector(weights),))


def negative_log_det() -> Function:
    """−log det X, for a symmetric positive definite X."""
    return Function("negativeLogDet")


def point(at: ArrayLike) -> Function:
    """The indicator of one point."""
    return Function("point", (wire.vector(at),))


def box(lower: ArrayLike, upper: ArrayLike) -> Function:
    """The indicator of lower ≤ x ≤ upper. A limit may be infinite."""
    return Function("box", (wire.vector(lower), wire.vector(upper)))


def non_negative() -> Function:
    """The indicator of x ≥ 0."""
    return Function("nonNegative")


def half_space(a: ArrayLike, b: float) -> Function:
    """The indicator of aᵀx ≤ b."""
    return Function("halfSpace", (wire.vector(a), wire.number(b)))


def affine_set(c: ArrayLike, d: ArrayLike) -> Function:
    """The indicator of Cx = d."""
    return Function("affineSet", (wire.rows(c), wire.vector(d)))


def simplex(total: float = 1.0) -> Function:
    """The indicator of x ≥ 0, Σ x_j = total."""
    return Function("simplex", (wire.number(total),))


def simplices(sizes: ArrayLike, totals: ArrayLike = 1.0) -> Function:
    """The indicator of x ≥ 0, where each run of these sizes adds up to its total."""
    return Function("simplices", (wire.integers(sizes), wire.vector(totals)))


def budgets(sizes: ArrayLike, totals: ArrayLike = 1.0) -> Function:
    """The indicator of x ≥ 0, where each run of these sizes adds up to at most its total."""
    return Function("budgets", (wire.integers(sizes), wire.vector(totals)))


def l1_ball(radius: float = 1.0) -> Function:
    """The indicator of ‖x‖₁ ≤ radius."""
    return Function("l1Ball", (wire.number(radius),))


def l2_ball(radius: float = 1.0) -> Function:
    """The indicator of ‖x‖₂ ≤ radius."""
    return Function("l2Ball", (wire.number(radius),))


def linf_ball(radius: float = 1.0) -> Function:
    """The indicator of max|x_j| ≤ radius."""
    return Function("linfBall", (wire.number(radius),))


def second_order_cone() -> Function:
    """The indicator of ‖z‖₂ ≤ t, where x = (t, z)."""
    return Function("secondOrderCone")


def psd_cone() -> Function:
    """The indicator of the symmetric positive semidefinite matrices."""
    return Function("psdCone")


def scale(f: Function, factor: float) -> Function:
    """factor·f(x)."""
    return Function("scale", (f._encoded, wire.number(factor)))


def translate(f: Function, shift: ArrayLike) -> Function:
    """f(x − shift)."""
    return Function("translate", (f._encoded, wire.vector(shift)))


def plus_linear(f: Function, c: ArrayLike) -> Function:
    """f(x) + cᵀx."""
    return Function("plusLinear", (f._encoded, wire.vector(c)))


def plus_quadratic(f: Function, weight: float) -> Function:
    """f(x) + weight/2·‖x‖²."""
    return Function("plusQuadratic", (f._encoded, wire.number(weight)))


def separable_sum(terms: Sequence[Function], sizes: ArrayLike) -> Function:
    """f_1(x_1) + f_2(x_2) + …, where x is the x_k of these sizes end to end."""
    return Function(
        "separableSum", (wire.sequence([term._encoded for term in terms]), wire.integers(sizes))
    )


def conjugate(f: Function) -> Function:
    """f*(y) = sup yᵀx − f(x)."""
    return Function("conjugate", (f._encoded,))


def program(
    q: ArrayLike,
    *,
    p: Any = None,
    a: Any = None,
    lower: ArrayLike = -np.inf,
    upper: ArrayLike = np.inf,
    c: Any = None,
    d: ArrayLike | None = None,
    cones: Sequence[int] | None = None,
) -> Function:
    """xᵀPx/2 + qᵀx, where lower ≤ Ax ≤ upper, and Cx + d lies in second-order cones of these sizes.

    The matrices may be sparse. Without ``cones``, all rows of C are one cone.
    """
    n = np.size(q)
    conic = 0 if c is None else np.shape(c)[0]

    def matrix(given: Any, rows: int) -> bytes:
        empty = [wire.whole(rows), wire.whole(n), *[wire.integers([])] * 2, wire.vector([])]
        return wire.call("sparse", empty) if given is None else wire.operator(given)

    linear_part = [matrix(p, n), wire.vector(q), matrix(a, 0), *map(wire.vector, (lower, upper))]
    offsets = wire.vector(np.zeros(conic) if d is None else d)
    sizes = wire.integers(([conic] if conic else []) if cones is None else cones)
    return Function("program", [*linear_part, matrix(c, 0), offsets, sizes])
