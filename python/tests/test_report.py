"""report.html in headless Chromium. PROXARK_SCREENSHOTS names a folder for pictures of it."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By

import proxark

EXAMPLES = "datasets/examples/"
FITS = {
    "datasets/wdbc.csv --loss logistic": ["Actual and expected", "ROC curve", "Path", "Cross-val"],
    "datasets/diabetes.csv --lambda 1": ["Actual and expected by decile"],
    f"{EXAMPLES}ratings.csv --by user --by item": [
        "Spread by key",
        "Most extreme levels of user",
        "Most extreme levels of item",
        "Actual and expected",
        "ROC",
    ],
}
COMMANDS = {
    "solve datasets/problems/portfolio.json": ["Largest variables", "Largest multipliers"],
    "graph --data datasets/ionosphere.csv --exclude Class,V2 --lambda 0.01 --trace-penalty 0.1": [
        "Partial correlations",
        "The part of the latent",
    ],
    f"nearest-correlation --matrix {EXAMPLES}correlations.csv": ["The nearest", "Its difference"],
    f"deblur --image {EXAMPLES}camera-blurred.png --kernel disk:4 --mu 2000": ["Before", "After"],
    f"robust-pca --matrix {EXAMPLES}corrupted.csv": ["Given", "Low-rank", "Sparse"],
    f"complete --matrix {EXAMPLES}incomplete.csv": ["Given", "Completed"],
    f"basis-pursuit --matrix {EXAMPLES}sensing.csv --rhs {EXAMPLES}measurements.csv": ["Largest"],
    f"game --payoff {EXAMPLES}penalty-kicks.csv": ["The row player", "The column player"],
    f"lp {EXAMPLES}transport.mps": ["Largest variables", "Largest dual"],
}

# Of each canvas, how many pixels have a colour: axes and grids are grey.
COLOURED = """return [...document.querySelectorAll("canvas")].map((canvas) => {
  const rgba = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
  return rgba.filter((red, k) => k % 4 == 0 && Math.abs(red - rgba[k + 2]) > 40).length;
});"""


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    quiet = "background-networking component-update sync gpu quic dev-shm-usage".split()
    for flag in ["headless", "no-first-run", "window-size=1240,1600"]:
        options.add_argument(f"--{flag}")
    for feature in quiet:
        options.add_argument(f"--disable-{feature}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    service = webdriver.ChromeService(shutil.which("chromedriver"))
    with webdriver.Chrome(options, service) as driver:
        yield driver


@pytest.fixture
def open_report(browser, root, tmp_path, request):
    def run(command, status=0):
        words = ["proxark", *command.split(), "--quiet", "--out", tmp_path / "out"]
        assert subprocess.run(words, cwd=root).returncode == status
        browser.get((tmp_path / "out/report.html").as_uri())
        if folder := os.environ.get("PROXARK_SCREENSHOTS"):
            name = f"{request.node.originalname}-{words[1]}.png"
            browser.find_element(By.TAG_NAME, "body").screenshot(str(Path(folder, name)))
        # The page's own policy forbids every request, so one would be logged here.
        assert browser.get_log("browser") == []
        return tmp_path / "out/report.html"

    return run


def texts(browser, selector):
    return [found.text for found in browser.find_elements(By.CSS_SELECTOR, selector)]


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.split()[0])
def test_each_command_draws_its_picture(browser, open_report, command):
    open_report(command)
    assert texts(browser, "h1") == ["optimal Solved, with a certificate of optimality"]
    expected = ["Convergence", "Where the time went", *COMMANDS[command]]
    for title, start in zip(texts(browser, "h2"), expected, strict=True):
        assert title.startswith(start)
    assert min(browser.execute_script(COLOURED)) > 0
    for image in browser.find_elements(By.TAG_NAME, "img"):
        assert image.get_property("naturalWidth") == 248


@pytest.mark.parametrize("options", FITS)
def test_a_fit_opens_with_its_model(browser, open_report, options):
    open_report(f"fit --data {options}")
    assert texts(browser, "dt")[:5] == ["data", "label", "model", "intercept", "effects"]
    expected = ["Largest coefficients", *FITS[options], "Convergence", "Where the time went"]
    for title, start in zip(texts(browser, "h2"), expected, strict=True):
        assert title.startswith(start)
    assert min(browser.execute_script(COLOURED)) > 0


def test_no_solution_is_said_and_not_drawn(browser, open_report):
    open_report(f"nearest-correlation --matrix {EXAMPLES}correlations.csv --upper -0.9", status=3)
    assert texts(browser, "h1") == ["infeasible No solution: no point meets all the constraints"]
    assert "The nearest correlation matrix" not in texts(browser, "h2")


def test_names_stay_text(browser, open_report, tmp_path):
    names = ["</script><script>document.title=1</script>", "<img src=x>&amp;", "{{script}} $1 \\"]
    rows = np.random.default_rng(1).normal(size=(20, 4))
    np.savetxt(tmp_path / "x.csv", rows, delimiter=",", header=",".join([*names, "y"]), comments="")
    open_report(f"fit --data {tmp_path}/x.csv --path --path-length 5")
    assert browser.title == "Proxark: optimal"
    assert set(names) <= set(texts(browser, ".bars span")) & set(texts(browser, ".u-label"))


def test_a_million_features_make_a_small_page(browser, open_report, tmp_path):
    random = np.random.default_rng(2)
    columns = np.r_[random.permutation(999_999)[:99_999] + 1, 1_000_000].reshape(500, -1)
    lines = [f"{random.normal()} " + " ".join(f"{j}:1" for j in row) for row in columns]
    (tmp_path / "x.libsvm").write_text("\n".join(lines))
    page = open_report(f"fit --data {tmp_path}/x.libsvm --lambda 1 --l1-ratio 0")
    assert "1,000,000 features" in texts(browser, "#subject")[0]
    assert page.stat().st_size < 70_000


def test_a_model_shows_the_same_page_inline(browser, diabetes, tmp_path):
    model = proxark.ProxRegressor(elasticNetParam=1, numFolds=3).fit(diabetes)
    assert len(model._repr_html_().encode()) < 102_400  # Zeppelin cuts longer output.
    cell = f'<meta charset="utf-8">{model._repr_html_()}'
    (tmp_path / "notebook.html").write_text(cell, encoding="utf-8")
    browser.get((tmp_path / "notebook.html").as_uri())
    browser.switch_to.frame(0)
    assert texts(browser, "h2")[:4] == [
        "Largest coefficients",
        "Actual and expected by decile",
        "Path",
        "Cross-validation",
    ]
    assert "bmi" in texts(browser, ".bars span")
    assert min(browser.execute_script(COLOURED)) > 0
    assert browser.get_log("browser") == []
    browser.switch_to.default_content()
