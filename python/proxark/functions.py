"""The convex functions that come with Proxark, and rules that make new ones from them.

Where an argument has an entry for each variable, a number stands for all of them. Matrix
variables are flattened by rows.
"""

from collections.abc import Callable, Sequence
from typing import Any

from numpy.typing import ArrayLike

from proxark._jvm import java, to_integers, to_operator, to_rows, to_vector

__all__ = [
    "Function",
    "affine_set",
    "box",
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
    "psd_cone",
    "quadratic",
    "scale",
    "second_order_cone",
    "separable_sum",
    "simplex",
    "squared_hinge",
    "squared_l2",
    "total_variation",
    "translate",
    "zero",
]


class Function:
    """A convex function of the jar. The functions of this module make them."""

    def __init__(self, name: str, arguments: Callable[[], tuple[Any, ...]] = tuple) -> None:
        self._name = name
        self._arguments = arguments

    def _to_java(self) -> Any:
        return getattr(java("io.proxark.Functions"), self._name)(*self._arguments())

    def __repr__(self) -> str:
        return f"Function({self._name})"


def zero() -> Function:
    """0."""
    return Function("zero")


def linear(c: ArrayLike) -> Function:
    """cᵀx."""
    return Function("linear", lambda: (to_vector(c),))


def quadratic(p: ArrayLike, q: ArrayLike) -> Function:
    """xᵀPx/2 + qᵀx, for a symmetric positive semidefinite P."""
    return Function("quadratic", lambda: (to_rows(p), to_vector(q)))


def least_squares(c: Any, d: ArrayLike) -> Function:
    """‖Cx − d‖²/2. C is an array or a SciPy sparse matrix."""
    return Function("leastSquares", lambda: (to_operator(c), to_vector(d)))


def l1(weights: ArrayLike = 1.0) -> Function:
    """Σ w_j·|x_j|."""
    return Function("l1", lambda: (to_vector(weights),))


def l2(weight: float = 1.0) -> Function:
    """weight·‖x‖₂."""
    return Function("l2", lambda: (float(weight),))


def squared_l2(weight: float = 1.0) -> Function:
    """weight/2·‖x‖²."""
    return Function("squaredL2", lambda: (float(weight),))


def linf(weight: float = 1.0) -> Function:
    """weight·max|x_j|."""
    return Function("linf", lambda: (float(weight),))


def group_l2(groups: ArrayLike, weight: float = 1.0) -> Function:
    """weight·Σ_g ‖x_g‖₂, given the number of each variable's group."""
    return Function("groupL2", lambda: (to_integers(groups), float(weight)))


def elastic_net(l1: float, l2: float) -> Function:
    """l1·‖x‖₁ + l2/2·‖x‖²."""
    return Function("elasticNet", lambda: (float(l1), float(l2)))


def nuclear(rows: int, columns: int, weight: float = 1.0) -> Function:
    """weight times the sum of the singular values of X."""
    return Function("nuclear", lambda: (int(rows), int(columns), float(weight)))


def total_variation(weight: float = 1.0) -> Function:
    """weight·Σ|x_(j+1) − x_j|."""
    return Function("totalVariation", lambda: (float(weight),))


def huber(delta: float = 1.0) -> Function:
    """The sum of x_j²/2 up to |x_j| = δ, and of δ(|x_j| − δ/2) beyond."""
    return Function("huber", lambda: (float(delta),))


def hinge(labels: ArrayLike) -> Function:
    """Σ max(0, 1 − y_j x_j), for labels of −1 and 1."""
    return Function("hinge", lambda: (to_vector(labels),))


def squared_hinge(labels: ArrayLike) -> Function:
    """Σ max(0, 1 − y_j x_j)², for labels of −1 and 1."""
    return Function("squaredHinge", lambda: (to_vector(labels),))


def pinball(quantile: float, targets: ArrayLike) -> Function:
    """Σ max(q(y_j − x_j), (q − 1)(y_j − x_j))."""
    return Function("pinball", lambda: (float(quantile), to_vector(targets)))


def logistic(labels: ArrayLike) -> Function:
    """Σ log(1 + exp(−y_j x_j)), for labels of −1 and 1."""
    return Function("logistic", lambda: (to_vector(labels),))


def poisson(counts: ArrayLike) -> Function:
    """Σ exp(x_j) − y_j x_j."""
    return Function("poisson", lambda: (to_vector(counts),))


def log_barrier(weights: ArrayLike = 1.0) -> Function:
    """−Σ w_j log x_j."""
    return Function("logBarrier", lambda: (to_vector(weights),))


def negative_log_det() -> Function:
    """−log det X, for a symmetric positive definite X."""
    return Function("negativeLogDet")


def point(at: ArrayLike) -> Function:
    """The indicator of one point."""
    return Function("point", lambda: (to_vector(at),))


def box(lower: ArrayLike, upper: ArrayLike) -> Function:
    """The indicator of lower ≤ x ≤ upper. A limit may be infinite."""
    return Function("box", lambda: (to_vector(lower), to_vector(upper)))


def non_negative() -> Function:
    """The indicator of x ≥ 0."""
    return Function("nonNegative")


def half_space(a: ArrayLike, b: float) -> Function:
    """The indicator of aᵀx ≤ b."""
    return Function("halfSpace", lambda: (to_vector(a), float(b)))


def affine_set(c: ArrayLike, d: ArrayLike) -> Function:
    """The indicator of Cx = d."""
    return Function("affineSet", lambda: (to_rows(c), to_vector(d)))


def simplex(total: float = 1.0) -> Function:
    """The indicator of x ≥ 0, Σ x_j = total."""
    return Function("simplex", lambda: (float(total),))


def l1_ball(radius: float = 1.0) -> Function:
    """The indicator of ‖x‖₁ ≤ radius."""
    return Function("l1Ball", lambda: (float(radius),))


def l2_ball(radius: float = 1.0) -> Function:
    """The indicator of ‖x‖₂ ≤ radius."""
    return Function("l2Ball", lambda: (float(radius),))


def linf_ball(radius: float = 1.0) -> Function:
    """The indicator of max|x_j| ≤ radius."""
    return Function("linfBall", lambda: (float(radius),))


def second_order_cone() -> Function:
    """The indicator of ‖z‖₂ ≤ t, where x = (t, z)."""
    return Function("secondOrderCone")


def psd_cone() -> Function:
    """The indicator of the symmetric positive semidefinite matrices."""
    return Function("psdCone")


def scale(f: Function, factor: float) -> Function:
    """factor·f(x)."""
    return Function("scale", lambda: (f._to_java(), float(factor)))


def translate(f: Function, shift: ArrayLike) -> Function:
    """f(x − shift)."""
    return Function("translate", lambda: (f._to_java(), to_vector(shift)))


def plus_linear(f: Function, c: ArrayLike) -> Function:
    """f(x) + cᵀx."""
    return Function("plusLinear", lambda: (f._to_java(), to_vector(c)))


def plus_quadratic(f: Function, weight: float) -> Function:
    """f(x) + weight/2·‖x‖²."""
    return Function("plusQuadratic", lambda: (f._to_java(), float(weight)))


def separable_sum(terms: Sequence[Function], sizes: ArrayLike) -> Function:
    """f_1(x_1) + f_2(x_2) + …, where x is the x_k of these sizes end to end."""
    return Function(
        "separableSum", lambda: ([term._to_java() for term in terms], to_integers(sizes))
    )


def conjugate(f: Function) -> Function:
    """f*(y) = sup yᵀx − f(x)."""
    return Function("conjugate", lambda: (f._to_java(),))
