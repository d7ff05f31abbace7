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
from bmcp import _core
from bmcp._solver.bounds.clique import clique_bound
from bmcp._solver.plans.greedy import greedy_coloring
from tests.support import PHILADELPHIA, ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").rglob("*.md"))]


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


def test_the_worked_example_holds() -> None:
    page, path = ROOT / "docs" / "methods.md", ROOT / "examples" / "triangle.csv"
    assert blocks(page, "csv") == [path.read_text()]
    graph, stop = bmcp.read(path)._graph, _core.Stop(60)
    assert clique_bound(graph, stop).bound == 6
    assert greedy_coloring(graph, stop).tolist() == [1, 4, 6, 7, 8, 9]

    (certificate,) = map(json.loads, blocks(page, "json"))
    claims = {"colors": {"A": [1, 8], "B": [3, 4], "C": [5, 6]}, "certificate": certificate}
    report = bmcp.check(path, claims)
    assert (report.valid, report.span, report.verified_lower_bound) == (True, 8, 8)
    assert not bmcp.check(path, {**claims, "certificate": {**certificate, "prices": [1, 1, 1]}})
    assert bmcp.solve_fast(path, threads=1, certify=True).certificate == certificate


def prose(page: Path) -> str:
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.DOTALL | re.MULTILINE)


def anchors(page: Path) -> set[str]:
    """Names the headings as GitHub does, which numbers those that repeat."""
    found: set[str] = set()
    for heading in re.findall(r"^#+ (.*)", prose(page), re.MULTILINE):
        name = stem = re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
        repeats = 0
        while name in found:
            repeats += 1
            name = f"{stem}-{repeats}"
        found.add(name)
    return found


def broken_links(page: Path) -> list[str]:
    """Lists the links that lead to no file or no heading. Those to the web are not followed."""
    broken = []
    for link in re.findall(r"\]\(([^):]+)\)", prose(page)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    return broken


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page: Path) -> None:
    assert broken_links(page) == []


def test_a_link_to_a_missing_file_or_heading_is_found(tmp_path: Path) -> None:
    good = ["#the-obe-method", "page.md#the-obe-method-1", "page.md"]
    bad = ["#comment", "page.md#the-obe-method-2", "other.md#the-obe-method"]
    links = " ".join(f"[link]({link})" for link in good + bad)
    (page := tmp_path / "page.md").write_text(
        f"# The `obe` method\n## The obe method?\n```sh\n# comment\n```\n{links}\n"
    )
    assert broken_links(page) == bad
