import csv
import json
import os
import pty
import re
import subprocess
import sys
import xml.dom.minidom

import pytest

import bmcp
from bmcp._cli import main
from bmcp._cli.progress import status_line
from bmcp._problem.generate import geometric
from tests.support import BMCP, CASES, PHILADELPHIA, ROOT, benchmark_path, needs_shared, run_cli

AWKWARD = ",=SUM(A1),$a_b^$,<b>&,demand\n=SUM(A1),3,1,1,2\n$a_b^$,1,3,1,2\n<b>&,1,1,3,1\n"


@pytest.fixture
def awkward(tmp_path):
    (path := tmp_path / "awkward.csv").write_text(AWKWARD)
    return path


def test_solve_then_check(tmp_path):
    solved = run_cli("solve", PHILADELPHIA, "--certify", "-o", result := tmp_path / "r.json")
    assert solved.returncode == 0
    assert solved.stdout.startswith("Span 427, proven optimal.")
    assert "Bottleneck" in solved.stdout
    assert re.search(r"s  span 427  lower bound 427  gap 0.0%\n$", solved.stderr)
    assert "\x1b" not in solved.stderr
    checked = json.loads(run_cli("check", PHILADELPHIA, result, "--json").stdout)
    assert (checked["valid"], checked["span"], checked["verified_lower_bound"]) == (True, 427, 427)

    result.write_text(result.read_text().replace('"scale":', '"scale":1'))
    refused = run_cli("check", PHILADELPHIA, result)
    assert (refused.returncode, "lower bound 427 is not proven" in refused.stdout) == (1, True)


def test_json_from_standard_input_and_a_check_without_proof(tmp_path):
    done = run_cli("solve", "-", "--json", "--quiet", input=PHILADELPHIA.read_text())
    fields = json.loads(done.stdout)
    assert (fields["format"], fields["status"], fields["span"], done.stderr) == (
        1,
        "optimal",
        427,
        "",
    )
    (result := tmp_path / "r.json").write_text(done.stdout)
    assert "only the plan was checked" in run_cli("check", PHILADELPHIA, result).stdout
    assert bmcp.check(PHILADELPHIA, result).verified_lower_bound is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve missing.col", "missing.col: cannot be read"),
        ("solve .", "cannot be read"),
        ("solve {file} -o missing/r.json", "cannot be written"),
        ("solve {file} -o r.txt", "must end in .json or .csv"),
        ("solve {file} -o {file}", "overwrite the input"),
        ("solve {file} -o r.csv --certify", "cannot hold a certificate"),
        ("solve {file} --plot r.gif", "must end in .png"),
        ("solve {file} --time-limit -1", "time limit"),
        ("solve {file} --threads 0", "threads"),
        ("solve {file} --charset nonsense", "unknown character set"),
        ("solve {file} --initial {file}", "not a result"),
        ("check {file} missing.json", "cannot be read"),
        ("export {file} -o out.bin", "must end in"),
        ("generate hexagonal --demands 1,2", "21 cells, but 2 demands"),
        ("generate hexagonal --demands many", "--demands takes"),
        ("generate geometric -n -4", "--vertices"),
        ("batch {file} -o {file}", "cannot be created"),
        ("batch {file} -o out --jobs 0", "--jobs"),
    ],
)
def test_bad_input_is_status_2_with_a_message(awkward, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(awkward.parent)
    assert main(arguments.format(file=awkward.name).split()) == 2
    output = capsys.readouterr()
    assert (output.out, message in output.err) == ("", True)


def test_a_missing_extra_gives_the_install_command(awkward, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert main(["solve", str(awkward), "--plot", str(awkward.with_suffix(".png"))]) == 2
    assert 'pip install ".[plot]"' in capsys.readouterr().err


def test_names_stay_text_in_spreadsheets_pictures_and_notebooks(awkward, tmp_path):
    plan, picture = tmp_path / "plan.csv", tmp_path / "plan.svg"
    assert main(["solve", str(awkward), "-o", str(plan), "--plot", str(picture)]) == 0
    assert list(csv.reader(plan.read_text().splitlines()))[1][0] == "'=SUM(A1)"
    assert bmcp.check(awkward, plan).span == 5
    assert xml.dom.minidom.parse(str(picture)).documentElement.tagName == "svg"
    result = bmcp.solve_fast(awkward)
    assert "&lt;b&gt;&amp;" in result._repr_html_()
    names = [tick.get_text() for tick in bmcp.plot(result).axes[0].get_yticklabels()]
    assert names == ["=SUM(A1)", "$a_b^$", "<b>&"]


@pytest.mark.parametrize("no_color", ["", "1"])
def test_a_terminal_gets_a_live_line(no_color, tmp_path):
    bmcp.export(geometric(120, "b", 1120), path := tmp_path / "open.col")
    screen, terminal = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": no_color}
    command = [*BMCP, "solve", path, "--time-limit", "100"]
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=terminal, env=environment
    ) as run:
        os.close(terminal)
        shown = b""
        with open(screen, "rb", buffering=0) as reader:  # reading fails once the run has ended
            while not re.search(rb"0:0\d:\d\d.*span \d+  lower bound \d+  gap [\d.]+%", shown):
                shown += reader.read(4096)
        run.terminate()
    assert bool(re.search(rb"\x1b\[3\dm", shown)) == (not no_color)


@pytest.mark.parametrize(
    "path", sorted((ROOT / "examples").glob("*.col")), ids=lambda path: path.name
)
def test_examples_come_from_the_command_in_their_first_line(path, capsys):
    assert main(path.read_text().splitlines()[0].split()[2:]) == 0
    assert capsys.readouterr().out == path.read_text()


@needs_shared
def test_the_generated_philadelphia_is_the_benchmark():
    assert bmcp.read(PHILADELPHIA) == bmcp.read(benchmark_path("c21_6_d1"))


def test_a_picture_needs_no_latex(tmp_path):
    environment = {**os.environ, "MATPLOTLIBRC": str(CASES / "plot_usetex.rc")}
    done = run_cli("solve", CASES / "three.col", "--plot", tmp_path / "p.png", env=environment)
    assert (done.returncode, (tmp_path / "p.png").exists()) == (0, True), done.stderr


def test_a_name_stays_text_in_the_summary_of_a_batch(tmp_path):
    run_cli("batch", CASES / "markdown_names" / "__a__.col", "-o", tmp_path)
    assert r"| \_\_a\_\_ " in (tmp_path / "summary.md").read_text()


def test_a_repeated_progress_line_is_printed_once(capsys):
    with status_line(quiet=False) as show:
        for state in ("no plan exists", "no plan exists", "other"):
            show(state)
    assert len(capsys.readouterr().err.splitlines()) == 2


def test_a_cost_to_tolerate_asks_for_costs():
    flags = {"objective": "changes", "current": CASES / "tolerate_current.csv", "max_span": 5}
    assert bmcp.solve_fast(CASES / "tolerate.csv", tolerate=0.3, **flags).value == 1
