"""Has CVXPY compile a model, once, into affine maps from its parameters to a cone program."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from proxark import _wire as wire

_SIGNS = {"nonneg": 1, "pos": 1, "nonpos": -1, "neg": -1}


@dataclass(frozen=True)
class Compiled:
    """A model as the jar's Template reads it."""

    encoded: bytes
    parameters: dict[str, tuple[int, ...]]
    """The shapes, by column."""
    outputs: list[tuple[str, NDArray[np.intp], tuple[int, ...]]]
    """For each named variable, its places in the program by rows, and its shape."""
    shared: int
    maximizes: bool


def compile_model(model: Any, coupled: Any) -> Compiled:
    """``coupled`` is the affine expression that the rows share; None for none."""
    import cvxpy as cp
    import scipy.sparse as sp

    if not isinstance(model, cp.Problem):
        raise TypeError(f"the model must be a cvxpy.Problem, but is a {type(model).__name__}")
    coupled = cp.Expression.cast_to_const(0.0 if coupled is None else coupled)
    if not coupled.is_affine():
        raise ValueError("what the rows share must be affine. Give it a variable of its own")
    variables = list({v.id: v for v in model.variables() + coupled.variables()}.values())
    named = [v for v in variables if v.name() != f"var{v.id}"]
    if not named:
        raise ValueError('name the variables that you want back: cp.Variable(3, name="charge")')
    # Helpers that equal these expressions show how they depend on the program's variables.
    flat = cp.hstack([cp.vec(part, order="C") for part in [coupled, *named]])
    helper = cp.Variable(flat.size)
    stated = cp.Problem(model.objective, [*model.constraints, helper == flat])
    _check(stated)
    # CVXPY makes no maps for a model without parameters, so this one is added, and taken as 0.
    whole = cp.Problem(model.objective, [*model.constraints, helper == flat + cp.Parameter()])
    data = whole.get_problem_data(cp.CLARABEL)[0]
    program, cones = data["param_prob"], data["dims"]
    height = cones.zero + cones.nonneg + sum(cones.soc)
    if height != data["A"].shape[0]:
        raise ValueError(
            "the model needs an exponential, power or semidefinite cone, as log, exp and"
            " eigenvalues do. Only linear, quadratic and second-order ones are offered"
        )
    parameters = stated.parameters()
    places = [program.param_id_to_col[p.id] + _by_rows(p.shape) for p in parameters]
    n = len(data["c"])

    def affine(tensor: Any) -> Any:
        """With the parameters by rows and in our order, and the constant last."""
        return sp.csr_array(tensor)[:, np.concatenate([*places, [tensor.shape[1] - 1]])]

    # CVXPY has Mx + b in the cones, and lists [M b] by columns.
    rows = _Entries.of(affine(program.A), height)
    first = program.var_id_to_col[helper.id]
    is_helper = (rows.column >= first) & (rows.column < first + helper.size)
    helpers = rows.where(is_helper)
    signs = helpers.values[:, [-1]].toarray().ravel()
    which = np.full(height, -1)
    which[helpers.row] = np.arange(helper.size)
    ties = rows.where((which[rows.row] >= 0) & ~is_helper)
    ties = _Entries(which[ties.row], ties.column, ties.values * -signs[which[ties.row], None])
    own = rows.where(which[rows.row] < 0)
    own_row = (np.cumsum(which < 0) - 1)[own.row]
    renumber = np.arange(n + 1) - helper.size * (np.arange(n + 1) >= first)
    kept = np.delete(np.arange(n), slice(first, first + helper.size))

    # A constant in the shared part is the coefficient of one more variable, which is held at 1.
    uses = ties.where(ties.row < coupled.size)
    extra = int((uses.column == n).any())
    width, height = len(kept) + extra, height - helper.size + extra
    one = sp.csr_array(([1.0], ([0], [rows.values.shape[1] - 1])))[:extra]
    g = _Entries(own_row + extra, renumber[own.column], -own.values).where(own.column < n)
    g = _Entries(
        np.append(g.row, [0] * extra).astype(np.intp),
        np.append(g.column, [len(kept)] * extra).astype(np.intp),
        sp.csr_array(sp.vstack([g.values, one])),
    )
    limits = _Entries(own_row, own.column, own.values).where(own.column == n)
    spread = (np.ones(len(limits.row)), (limits.row, np.arange(len(limits.row))))
    h = sp.csr_array(spread, shape=(height - extra, len(limits.row))) @ limits.values
    costs = affine(program.q if hasattr(program, "q") else program.c)
    p = _Entries.of(costs[:0] if program.P is None else affine(program.P), n)
    p_pattern, p_map = _Entries(renumber[p.row], renumber[p.column], p.values).split(width, width)
    g_pattern, g_map = g.split(height, width)
    a = _Entries(uses.row, renumber[uses.column], uses.values)
    a_pattern, a_map = a.split(coupled.size, width)
    maps = [p_map, costs[kept], 0 * one, costs[[n]], g_map, one, h, a_map]
    encoded = [
        wire.integers([parameter.size for parameter in parameters]),
        wire.integers([sum(_SIGNS[name] for name in _attributes(p)) for p in parameters]),
        wire.operator(sp.vstack(maps)),
        p_pattern,
        g_pattern,
        a_pattern,
        wire.whole(cones.zero - helper.size + extra),
        wire.whole(cones.nonneg),
        wire.integers(cones.soc),
    ]
    copies = ties.where(ties.row >= coupled.size)
    sources = renumber[copies.column[np.argsort(copies.row)]]
    parts = np.split(sources, np.cumsum([v.size for v in named])[:-1])
    return Compiled(
        wire.sequence(encoded),
        {parameter.name(): parameter.shape for parameter in parameters},
        [(v.name(), part, v.shape) for v, part in zip(named, parts, strict=True)],
        coupled.size,
        isinstance(model.objective, cp.Maximize),
    )


@dataclass(frozen=True)
class _Entries:
    """A sparse matrix whose entries are affine in the parameters: each has a row of ``values``."""

    row: NDArray[np.intp]
    column: NDArray[np.intp]
    values: Any

    @staticmethod
    def of(tensor: Any, height: int) -> _Entries:
        tensor.eliminate_zeros()
        places = np.flatnonzero(np.diff(tensor.indptr))
        return _Entries(places % height, places // height, tensor[places])

    def where(self, chosen: NDArray[np.bool_]) -> _Entries:
        places = np.flatnonzero(chosen)
        return _Entries(self.row[places], self.column[places], self.values.tocsr()[places])

    def split(self, height: int, width: int) -> tuple[bytes, Any]:
        """The pattern, and the maps of its entries by rows."""
        sizes = wire.whole(height), wire.whole(width)
        places = wire.integers(self.row), wire.integers(self.column)
        pattern = wire.call("sparse", [*sizes, *places, wire.vector(np.ones(len(self.row)))])
        return pattern, self.values.tocsr()[np.lexsort((self.column, self.row))]


def _by_rows(shape: tuple[int, ...]) -> NDArray[np.intp]:
    """Where CVXPY, which goes by columns, has each entry."""
    return np.arange(int(np.prod(shape))).reshape(shape, order="F").ravel()


def _attributes(leaf: Any) -> set[str]:
    return {name for name, on in leaf.attributes.items() if on is not None and on is not False}


def _check(problem: Any) -> None:
    if problem.is_mixed_integer():
        raise ValueError(
            "the model has an integer or boolean variable; only convex ones are solved"
        )
    if not problem.is_dcp():
        raise ValueError("the model is not convex by CVXPY's DCP rules")
    if not problem.is_dpp():
        raise ValueError(
            "the model does not follow CVXPY's DPP rules, so it cannot be compiled once for all"
            " rows. Make a product or a quotient of parameters a column of its own"
        )
    for parameter in problem.parameters():
        if parameter.name() == f"param{parameter.id}":
            raise ValueError('name each parameter after its column: cp.Parameter(name="rate")')
    if len({parameter.name() for parameter in problem.parameters()}) < len(problem.parameters()):
        raise ValueError("two parameters have the same name. Use one parameter in both places")
    allowed = [(p, {*_SIGNS}) for p in problem.parameters()]
    allowed += [(v, {*_SIGNS, "bounds", "symmetric"}) for v in problem.variables()]
    for leaf, known in allowed:
        if others := _attributes(leaf) - known:
            raise ValueError(f"{leaf.name()!r} is declared {min(others)}, which is not offered")
