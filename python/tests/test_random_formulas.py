"""Random formulas beside formulaic with statsmodels, which share no code with Proxark."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from formulaic import model_matrix

import proxark

# As Proxark writes a variable, and as formulaic does.
VARIABLES = [
    ("a", "a"),
    ("b", "b"),
    ("factor(k)", "C(k)"),
    ("x", "x"),
    ("`net z`", "`net z`"),
    ("log(p)", "np.log(p)"),
    ("I(p^2 / 10 - abs(x))", "I(p**2 / 10 - np.abs(x))"),
    ("bs(u, 4)", "bs(u, df=4)"),
    ("bs(v, knots = c(0.3), degree = 2)", "bs(v, knots=[0.3], degree=2)"),
]
FAMILIES = {
    "squared": sm.families.Gaussian(),
    "poisson": sm.families.Poisson(),
    "logistic": sm.families.Binomial(),
    "gamma": sm.families.Gamma(sm.families.links.Log()),
}
SHAPES = [
    "{0} + {1} + {2}",
    "{0} * {1} + {2}",
    "({0} + {1} + {2})^2",
    "{0} * {1} * {2} - {0}:{1}:{2}",
    "{0} / {1} + {2}",
    "{0}:{1} + {2}",
    "{0} * ({1} + {2}) + {3}",
]


@pytest.mark.parametrize("seed", range(28))
@pytest.mark.filterwarnings("ignore:collinear features")
def test_fitted_values_agree(spark, seed):
    random, count = np.random.default_rng(seed), 1500
    rows = pd.DataFrame(
        {"a": random.choice(list("pqr"), count), "b": random.choice(["no", "yes"], count)}
        | {"k": random.choice([2, 10, 33], count), "p": random.uniform(0.5, 4, count)}
        | dict(zip(["x", "net z"], random.normal(size=(2, count)), strict=True))
        | dict(zip(["u", "v", "w"], random.random((3, count)), strict=True))
    )
    loss = list(FAMILIES)[seed % len(FAMILIES)]
    mean = np.exp(0.3 * rows.x + np.sin(3 * rows.u) - 0.5 * (rows.a == "q"))
    rows["y"] = {
        "logistic": (random.random(count) < mean / (1 + mean)).astype(float),
        "poisson": random.poisson(mean),
    }.get(loss, random.gamma(3, mean / 3))
    chosen = [VARIABLES[k] for k in random.permutation(len(VARIABLES))]
    shape = "y ~ " + SHAPES[seed % len(SHAPES)] + random.choice(["", " - 1", " + 0"])
    ours, theirs = (shape.format(*side) for side in zip(*chosen, strict=True))

    y, x = model_matrix(theirs.replace(")^2", ")**2"), rows, context={"np": np})
    peer = sm.GLM(y, x, FAMILIES[loss], offset=rows.w / 2, var_weights=1 + rows.v).fit(tol=1e-12)
    fitted = proxark.fit(
        f"{ours} + offset(w / 2)", rows.assign(n=1 + rows.v), loss=loss, weight="n"
    )
    found = fitted.predict(rows)["probability_1" if loss == "logistic" else "prediction"]
    np.testing.assert_allclose(found, peer.fittedvalues, rtol=1e-3, atol=1e-4, err_msg=ours)
    assert fitted.result["deviance"] == pytest.approx(peer.deviance, rel=1e-6)
