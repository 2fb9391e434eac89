import json
import re
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("file", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda file: file.stem)
def test_a_notebook_runs_and_draws(file):
    notebook = nbformat.read(file, as_version=4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": file.parent}}).execute()
    shown = [out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", [])]
    assert any("image/png" in data for data in shown)
    assert any("Solved, with a certificate" in data.get("text/html", "") for data in shown)


class Context:
    """What a paragraph uses of Zeppelin's `z`. Forms answer from the note, as in Zeppelin."""

    def __init__(self, settings):
        self.settings = settings
        self.tables = []

    def textbox(self, name, default):
        assert self.settings["forms"][name] == {
            "type": "TextBox",
            "name": name,
            "displayName": name,
            "defaultValue": default,
            "hidden": False,
        }
        return self.settings["params"][name]

    def show(self, table):
        assert isinstance(table, pd.DataFrame) and len(table) > 0
        self.tables.append(table)


def test_the_zeppelin_note_runs_and_its_charts_name_its_columns(spark, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    note = json.loads((ROOT / "notebooks/fit.zpln").read_text(encoding="utf-8"))
    names = {"spark": spark}
    charts = 0
    for paragraph in note["paragraphs"]:
        interpreter, code = paragraph["text"].split("\n", 1)
        if interpreter != "%md":
            assert interpreter == "%spark.pyspark"
            names["z"] = Context(paragraph["settings"])
            exec(code, names)
            for index, result in enumerate(paragraph["config"]["results"]):
                columns = names["z"].tables[index].columns
                for field in sum((result["graph"][role] for role in ("keys", "values")), []):
                    assert columns[field["index"]] == field["name"]
                    charts += 1
    assert charts > 0
    assert re.search(r"(?m)^%html <iframe .*Solved, with a.*</iframe>$", capsys.readouterr().out)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_of_the_manual_runs(spark, page, monkeypatch, tmp_path, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    for code in re.findall(r"(?s)```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8")):
        exec(code.replace('"datasets/', f'"{ROOT}/datasets/'), names)
    assert "optimal: objective" in capsys.readouterr().out
