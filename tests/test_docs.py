"""The manual stays true: its links lead somewhere, and its commands and keys exist."""

import re
import shlex

import pytest
import typer

from runner.cli import app
from runner.study.config import Config
from runner.study.config_file import load_config
from tests.conftest import REPOSITORY

PAGES = [REPOSITORY / "README.md", *sorted((REPOSITORY / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text()):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@each_page
def test_commands_use_flags_that_exist(page):
    text = page.read_text().replace("\\\n", " ")
    for line in re.findall(r"^\s*runner ([^|\n]+)", text, re.MULTILINE):
        words, command = shlex.split(line, comments=True), typer.main.get_command(app)
        while getattr(command, "commands", None):
            command = command.commands[words.pop(0)]
        flags = {flag for parameter in command.params for flag in parameter.opts}
        assert {word for word in words if word.startswith("--")} <= flags, line


def test_the_readme_links_every_page():
    assert [page.name for page in PAGES[1:] if page.name not in PAGES[0].read_text()] == []


def test_every_config_key_is_documented_and_the_example_loads(tmp_path):
    text = (REPOSITORY / "docs/studies.md").read_text()
    schema = Config.model_json_schema()
    keys = [key for model in (schema, *schema["$defs"].values()) for key in model["properties"]]
    both = text + (REPOSITORY / "docs/cluster.md").read_text()
    assert [key for key in keys if not re.search(rf"[`.]{key}[`.]", both)] == []
    (tmp_path / "example.yaml").write_text(re.search(r"```yaml\n(.+?)```", text, re.DOTALL)[1])
    assert load_config(tmp_path / "example.yaml").books == ["Austen_Emma", "Kipling_JungleBook"]
