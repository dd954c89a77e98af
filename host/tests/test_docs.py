"""The manual's commands run as written, and its links lead somewhere."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from ldpc_rig.cli.entry import build_parser
from tests.support.commands import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# These run in `make test`, and the others in `make regress`.
QUICK = (
    "tutorial-f",
    "tutorial-p",
    "vectors",
    "api",
    "codes",
    "making-codes",
    "store",
    "reports",
    "channels",
)


def blocks(page, *languages):
    found = re.findall(r"(?ms)^```(\w+)\n(.*?)^```", page.read_text())
    return [(language, text) for language, text in found if language in languages]


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.stem, marks=() if page.stem.startswith(QUICK) else pytest.mark.regress)
        for page in PAGES
        if blocks(page, "sh", "python")
    ],
)
def test_its_commands_run(page, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for language, text in blocks(page, "sh", "python"):
        command = ["bash", "-ec", text] if language == "sh" else [sys.executable, "-c", text]
        with (tmp_path / "log").open("w") as log:
            done = subprocess.run(command, cwd=tmp_path, env=environment, stdout=log, stderr=log, timeout=850)
        assert done.returncode == 0, f"{text}\n{(tmp_path / 'log').read_text()}"


def test_the_commands_that_need_a_board_or_a_server_parse():
    texts = [text for page in PAGES for _, text in blocks(page, "console")]
    commands = [line for text in texts for line in re.findall(r"(?m)^[$#] ldpc-rig (.*)", text)]
    assert len(commands) > 10
    for command in commands:
        assert build_parser().parse_args(shlex.split(command, comments=True)).handler


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_its_links_lead_somewhere(page):
    for link in re.findall(
        r'(?:\]\(|src=")(?!https?:)([^)"\s]+)', re.sub(r"(?s)```.*?```|`[^`]*`", "", page.read_text())
    ):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text())
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings], (
                link
            )


def test_the_readme_leads_to_every_page():
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in PAGES[0].read_text()] == []
