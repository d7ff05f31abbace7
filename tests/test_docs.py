"""Runs the examples of the manual. Blocks marked `text` are shown but not run."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import bmcp
from tests.support import PHILADELPHIA, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, *languages):
    found = re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)
    return [text for language, text in found if language in languages]


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    return tmp_path


@pages_with("sh")
def test_shell_examples(checkout, page):
    for line in "".join(blocks(page, "sh")).splitlines():
        # The package is installed and these tests are running already.
        command = line.rpartition("&& ")[2]
        if "pytest" not in command:
            done = subprocess.run(command, shell=True, capture_output=True, text=True)
            assert done.returncode == 0, (command, done.stdout, done.stderr)


@pages_with("python")
def test_python_examples(checkout, page):
    namespace = {}
    exec("\n".join(blocks(page, "python")), namespace)
    assert "bmcp" in namespace


def test_format_examples_are_one_instance_and_its_result(checkout, caplog):
    page = ROOT / "docs" / "formats.md"
    (result,) = blocks(page, "json")
    for text in blocks(page, "dimacs", "csv"):
        (checkout / "example").write_text(text)
        instance = bmcp.read("example")
        assert (instance.demands, bmcp.solve_fast(instance).span) == ((3, 2, 1), 11)
    assert bmcp.check(instance, json.loads(result)).valid
    assert not caplog.records
    (network,) = blocks(page, "jsonc")
    (checkout / "network.json").write_text(network)
    assert bmcp.solve_fast("network.json").status == "optimal"


def test_the_example_certificate_holds():
    (certificate,) = blocks(ROOT / "docs" / "proofs.md", "json")
    claims = {
        "colors": bmcp.solve_fast(PHILADELPHIA).colors,
        "certificate": json.loads(certificate),
    }
    assert bmcp.check(PHILADELPHIA, claims).verified_lower_bound == 427


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    for target in re.findall(r"\]\(([^)#:]+)[#)]", page.read_text()):
        assert (page.parent / target).exists(), target
