"""Follows each page of the manual in an empty folder, with only the installed package.

In a `console` block, lines after a `$` command must be in its output. A `text` block holds the
output of the Python or Java before it. `…` stands for any text.
"""

import os
import re
import subprocess
from pathlib import Path

import pyspark
import pytest

import proxark

ROOT = Path(__file__).parents[2]
BLOCK = re.compile(r"(?s)```(console|python|java)\n(.*?)```(?:\n\n```text\n(.*?)```)?")
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# Their Java is quoted from files that Maven compiles.
QUOTING = ("architecture.md", "extending.md")
PROGRAM = """
import io.proxark.*;
import io.proxark.apps.*;
import io.proxark.fit.*;
import io.proxark.score.*;
import java.util.*;
import org.apache.spark.api.java.*;
import org.apache.spark.sql.*;

public class Page {
  public static void main(String[] args) throws Exception {
    try (SparkSession spark = SparkSession.builder().master("local[2]")
        .config("spark.ui.enabled", "false").getOrCreate()) {
      %s
    }
  }
}
"""


def blocks(page, language):
    found = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [(code, shown) for kind, code, shown in found if kind == language]


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    wanted = [page for page in pages if language != "java" or page.name not in QUOTING]
    return pytest.mark.parametrize("page", wanted, ids=lambda page: page.stem)


def assert_shows(output, shown):
    lines = [" ".join(line.split()) for line in output.splitlines()]
    for expected in shown.splitlines():
        pattern = ".*".join(map(re.escape, " ".join(expected.split()).split("…")))
        assert any(re.fullmatch(pattern, line) for line in lines), f"{expected}\nin\n{output}"


def run(*command):
    """The errors follow the output: in one pipe, a log line could cut another in two."""
    done = subprocess.run(command, capture_output=True, text=True)
    done.stdout += "\n" + done.stderr
    return done


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples") / "datasets"
    subprocess.run(["proxark", "samples", "--out", folder], check=True)
    return folder


@pytest.fixture(autouse=True)
def folder(page, samples, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PROXARK_JAVA_OPTS", "-XX:TieredStopAtLevel=1")
    if "$ proxark samples" not in page.read_text(encoding="utf-8"):
        Path("datasets").symlink_to(samples)


@pages_with("console")
def test_the_commands(page):
    variables = ""
    for code, _ in blocks(page, "console"):
        for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", code):
            if re.match(r"\w+=", command):
                variables += command + "\n"
                continue
            done = run("bash", "-c", variables + command)
            assert_shows(done.stdout, shown)
            short = "--max-iter" in command or "unbounded" in shown
            assert done.returncode == (2 if "error:" in shown else 3 if short else 0), done.stdout


@pages_with("python")
def test_the_python(spark, page, samples, capsys):
    names = {}
    for code, shown in blocks(page, "python"):
        # The shared JVM has a working directory of its own.
        exec(code.replace('"datasets/', f'"{samples}/'), names)
        assert_shows(capsys.readouterr().out, shown)


@pages_with("java")
def test_the_java(page):
    code, shown = map("".join, zip(*blocks(page, "java"), strict=True))
    Path("Page.java").write_text(PROGRAM % code, encoding="utf-8")
    jars = os.pathsep.join([".", str(Path(pyspark.__file__).parent / "jars/*"), proxark.jar_path()])
    compiled = run("javac", "-proc:none", "-cp", jars, "Page.java")
    assert compiled.returncode == 0, compiled.stdout
    done = run("java", f"@{ROOT}/conf/jvm.options", "-XX:TieredStopAtLevel=1", "-cp", jars, "Page")
    assert done.returncode == 0, done.stdout
    assert_shows(done.stdout, shown)
