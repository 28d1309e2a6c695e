"""The manual's commands run, and its links lead somewhere.

A page's sh and python blocks run in order, in one empty folder. `# exit N` gives a command's status, and an
`output` block must be part of what the block before it printed.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?ms)^```([^\n]*)\n(.*?)^```$")


def marked(page):
    return pytest.param(
        page, id=page.name, marks=[pytest.mark.gfortran] * ("verify --deck" in page.read_text())
    )


@pytest.mark.parametrize("page", list(map(marked, PAGES)))
def test_the_commands_run(page, tmp_path):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    printed = ""
    for kind, text in BLOCK.findall(page.read_text()):
        assert kind in ("sh", "python", "text", "text output", "bash"), "a block needs one of these tags"
        if kind == "text output":
            for part in text.split("...\n"):
                assert part in re.sub(r"(?m) +$", "", printed)
        elif kind in ("sh", "python"):
            script = re.sub(r"(?m)^(.*?) +# exit (\d+).*$", r'\1 && s=0 || s=$?; test "$s" = \2', text)
            command = ["bash", "-ec", script] if kind == "sh" else [sys.executable, "-c", text]
            done = subprocess.run(
                command,
                cwd=tmp_path,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
            )
            printed = done.stdout.decode(errors="replace")
            assert done.returncode == 0, f"{text}\n{printed[-2000:]}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text())):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text())
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in PAGES[0].read_text()] == []
