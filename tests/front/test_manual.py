"""The code in the manual and in examples/ runs, its links lead somewhere, and the generated pages are current."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)
GENERATED = runpy.run_path(str(ROOT / "docs" / "generate_references.py"))["PAGES"]


def name_of(path):
    return path.relative_to(ROOT).as_posix()


def run_script(script, folder):
    run = subprocess.run([sys.executable, str(script)], cwd=folder, capture_output=True, text=True, timeout=600)
    assert run.returncode == 0, run.stderr


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=name_of)
def test_the_code_of_a_page_runs(page, tmp_path):
    text, code = page.read_text("utf-8"), ""
    for block in BLOCK.finditer(text):  # padded, so that a traceback gives the page's own line numbers
        code += "\n" * (text.count("\n", 0, block.start(1)) - code.count("\n")) + block[1]
    script = tmp_path / f"page_{page.stem}.py"
    script.write_text(code, "utf-8")
    run_script(script, tmp_path)


@pytest.mark.parametrize("example", sorted((ROOT / "examples").rglob("*.py")), ids=name_of)
def test_an_example_runs(example, tmp_path):
    run_script(example, tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_links_of_a_page_lead_to_files(page):
    prose = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text("utf-8"))
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)[^)]*\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("name", GENERATED)
def test_a_generated_page_is_current(name):
    is_current = (ROOT / "docs" / name).read_text("utf-8") == GENERATED[name]()
    assert is_current, "Run: python docs/generate_references.py"
