"""Adds to the MkDocs site what lies outside docs/: the README, the Javadoc and linked files.

Links are written for the repository, and are turned here into those of the site.
"""

import os
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

DOCS = Path(__file__).resolve().parent
ROOT = DOCS.parent
JAVADOC = ROOT / "driver/target/reports/apidocs"
PAGES = {
    ROOT / "README.md": "index.md",
    ROOT / "CHANGELOG.md": "changes.md",
    ROOT / "CONTRIBUTING.md": "contributing.md",
}
LINK = re.compile(r"(?<=\]\()(?!\w+:)[^)#]+")


def place(file: Path) -> str:
    """Where a file of the repository is in the site. All but notebooks become pages."""
    if file in PAGES or file.is_relative_to(DOCS):
        return PAGES.get(file) or file.relative_to(DOCS).as_posix()
    return f"source/{file.relative_to(ROOT)}" + (
        "" if file.suffix in (".md", ".ipynb", ".zpln") else ".md"
    )


def shown(file: Path) -> str:
    if file.is_dir():
        return "\n".join(map(shown, sorted(file.iterdir())))
    text = file.read_text(encoding="utf-8")
    if place(file).endswith(file.name):
        return text
    return f"# {file.name}\n\n```{file.suffix[1:]}\n{text}```\n"


def on_files(files: Files, config: MkDocsConfig) -> None:
    if not JAVADOC.is_dir():
        raise PluginError("The Javadoc is missing. Run: mvn -DskipTests -Prelease package")
    for file in filter(Path.is_file, JAVADOC.rglob("*")):
        if file.suffix != ".md":
            name = f"javadoc/{file.relative_to(JAVADOC)}"
            files.append(File.generated(config, name, abs_src_path=str(file)))
    for file, name in PAGES.items():
        files.append(File.generated(config, name, abs_src_path=str(file)))
    linked = {
        (page.parent / link).resolve()
        for page in [*PAGES, *DOCS.glob("*.md")]
        for link in LINK.findall(page.read_text(encoding="utf-8"))
    }
    aside = InclusionLevel.NOT_IN_NAV
    for file in linked - set(PAGES):
        if file.exists() and not file.is_relative_to(DOCS):
            files.append(File.generated(config, place(file), content=shown(file), inclusion=aside))


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    if page.file.abs_src_path is None:
        return markdown
    folder = Path(page.file.abs_src_path).parent
    return LINK.sub(lambda link: place(Path(os.path.normpath(folder / link[0]))), markdown)
