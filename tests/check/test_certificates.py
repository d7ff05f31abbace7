import base64
import copy
import gzip
import json
import os
import random
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

import bmcp
from bmcp._problem.generate import geometric
from bmcp._solver.certify import sat_proof
from tests.engines import LOWER_ENGINES, run_alone, run_tight
from tests.support import (
    ENCODINGS,
    PHILADELPHIA,
    ROOT,
    matrix_of,
    optimum,
    random_instance,
    run_cli,
)

FIVE_CYCLE = (
    "p band 5 5\ne 1 2 2\ne 2 3 2\ne 3 4 2\ne 4 5 2\ne 5 1 2\nn 1 2\nn 2 1\nn 3 2\nn 4 1\nn 5 1\n"
)


def document(result):
    return json.loads(result.to_json())


def widened(instance, claims):
    """With a wasteful coloring, so that only the proof stands between a claim and acceptance."""
    colors = {name: [color + 3000 for color in own] for name, own in claims["colors"].items()}
    return {**claims, "colors": colors, "span": bmcp.verify(instance, colors), "status": "feasible"}


@pytest.fixture(scope="module")
def certified():
    """Results of every kind of certificate, on instances small enough for brute force."""
    found = []
    for seed in range(120):
        instance = random_instance(seed, separations=(1, 3, 8, 60))
        if any(instance.demands):
            for engine in LOWER_ENGINES:
                found.append((instance, document(run_alone(instance, engine, certify=True))))
            if seed < 60 and (result := run_tight(instance)).lower_bound_source == "refinement":
                found.append((instance, document(result)))
    kinds = {claims["certificate"]["kind"] for _, claims in found}
    assert kinds >= {"clique", "prices", "sets", "search", "sat", "refinement"}
    return found


@pytest.fixture
def sat_case(tmp_path):
    source, result = tmp_path / "cycle.col", tmp_path / "out" / "result.json"
    source.write_text(FIVE_CYCLE)
    result.parent.mkdir()
    bmcp.solve_fast(source, method="obe", certify=True).save(result)
    return source, result


def rewrite_certificate(path, **fields):
    claims = json.loads(path.read_text())
    claims["certificate"].update(fields)
    path.write_text(json.dumps(claims))


def test_every_kind_is_accepted(certified):
    for instance, claims in certified:
        report = bmcp.check(instance, claims)
        assert (report.valid, report.verified_lower_bound) == (True, claims["lower_bound"]), report


@pytest.mark.parametrize("method", ENCODINGS)
@pytest.mark.parametrize("seed", range(12))
def test_the_papers_methods_certify(method, seed):
    instance = random_instance(seed, separations=(3, 8))
    result = bmcp.solve_fast(instance, method=method, certify=True)
    assert bmcp.check(instance, result).verified_lower_bound == optimum(instance)


def mutate(certificate, rng):
    """Change one number, drop one list entry, or drop one line of the proof."""
    if str(certificate.get("lrat_base64")).startswith("H4sI") and rng.random() < 0.5:
        lines = gzip.decompress(base64.b64decode(certificate["lrat_base64"])).splitlines(True)
        del lines[(at := rng.randrange(len(lines) + (not lines))) : at + 1]
        certificate["lrat_base64"] = base64.b64encode(gzip.compress(b"".join(lines))).decode()
        return
    holder, key = certificate, rng.choice([key for key in certificate if key != "bound"])
    while isinstance(holder[key], list | dict) and holder[key] and rng.random() < 0.9:
        holder = holder[key]
        key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
    if type(holder[key]) is int and rng.random() < 0.8:
        value = holder[key]
        holder[key] = rng.choice([value + 1, value - 1, value * 2, value * 1000, 0, -value, 2**64])
    elif rng.random() < 0.5:
        del holder[key]
    else:
        holder[key] = rng.choice([None, "1", [], {}, 1.5, True, [[1]], "prices", "search"])


def test_no_mutation_proves_more_than_the_optimum(certified):
    rng = random.Random(1)
    for instance, original in certified:
        false_bound = optimum(instance) + 1
        for changes in (0, 1, 1, 2):
            claims = widened(instance, copy.deepcopy(original))
            claims["lower_bound"] = claims["certificate"]["bound"] = false_bound
            for _ in range(changes):
                mutate(claims["certificate"], rng)
            report = bmcp.check(instance, claims)
            assert not report.valid
            assert f"lower bound {false_bound}" in report.message
            assert (report.verified_lower_bound or 0) < false_bound


def test_a_certificate_does_not_carry_over_to_an_easier_instance(certified):
    rng, refused = random.Random(2), 0
    for instance, claims in certified:
        matrix = [
            [max(0, d - rng.choice([0, 0, 1, 2])) for d in row] for row in matrix_of(instance)
        ]
        upper = [[0] * u + row[u:] for u, row in enumerate(matrix)]
        easier = bmcp.Instance.from_matrix(upper, instance.demands)
        report = bmcp.check(easier, claims)
        assert (report.verified_lower_bound or 0) <= optimum(easier)
        refused += not report.valid
    assert refused > len(certified) // 5


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"span": 426}, "span is claimed to be 426"),
        ({"lower_bound": 428}, "lower bound 428 is false"),
        ({"lower_bound": 400}, "status 'optimal' is false"),
        ({"status": "infeasible"}, "status 'infeasible' is false"),
        ({"colors": {}}, "cell 1 needs 8 channels"),
        ({"certificate": {"version": 60}}, "version 60"),
        ({"certificate": [1]}, "not a JSON object"),
        (
            {"certificate": {"version": 1, "kind": "trivial", "bound": 1}, "bottleneck": {}},
            "proves only 1",
        ),
    ],
)
def test_false_claims_are_named(change, named):
    claims = document(bmcp.solve_fast(PHILADELPHIA, certify=True))
    report = bmcp.check(PHILADELPHIA, {**claims, **change})
    assert not report
    assert named in report.message


def test_an_unfinished_proof_claims_only_what_is_proven(monkeypatch, tmp_path):
    def out_of_time(*arguments):
        raise bmcp._core.Stopped

    monkeypatch.setattr(sat_proof, "with_proof", out_of_time)
    (source := tmp_path / "cycle.col").write_text(FIVE_CYCLE)
    result = bmcp.solve_fast(source, method="obe", certify=True)
    assert (result.status, result.certificate["complete"]) == ("feasible", False)
    assert result.certificate["uncertified_bound"] == result.span
    assert "incomplete" in result._repr_html_()
    assert bmcp.check(source, result).verified_lower_bound == result.lower_bound < result.span


@pytest.mark.parametrize("name", ["../result.lrat.gz", "{outside}", "link", "pipe", "..", "", 7])
def test_a_proof_name_cannot_leave_its_folder(sat_case, name):
    source, result = sat_case
    assert bmcp.check(source, result).valid
    outside = result.with_suffix(".lrat.gz").rename(source.with_name("result.lrat.gz"))
    (result.parent / "link").symlink_to(outside)
    os.mkfifo(result.parent / "pipe")
    rewrite_certificate(result, lrat_file=str(outside) if name == "{outside}" else name)
    assert "the proof" in bmcp.check(source, result).message
    assert not bmcp.check(source, result).valid


@pytest.mark.parametrize(
    "content",
    [
        b"not gzip",
        gzip.compress(b""),
        gzip.compress(b"99999 0 0\n"),
        gzip.compress(b"99999 0 -1 0\n"),
        gzip.compress(b"99999 0 1 0\n")[:-12],
        gzip.compress(b"1 " * 10**7) * 200,
        gzip.compress(b"\n" * 10**7) * 200,
        gzip.compress(b"1 d 0\n" * 10**6) * 200,
    ],
    ids=range(8),
)
def test_damaged_and_enormous_proofs_are_refused(sat_case, content):
    source, result = sat_case
    result.with_suffix(".lrat.gz").write_bytes(content)
    report = bmcp.check(source, result)
    assert not report.valid
    assert ("refused" if report.checked else "limit") in report.message


@pytest.mark.parametrize(
    ("fields", "limit"),
    [
        ({"kind": "prices", "prices": [1] * 40, "scale": 1}, "limit of 5,000 states"),
        ({"kind": "search", "width": 1000, "tables": []}, "more than the 1,000 states it declares"),
        ({"kind": "search", "width": 10**9, "tables": []}, "its width is above the limit"),
    ],
)
def test_certificates_that_would_explode_meet_a_limit(monkeypatch, fields, limit):
    monkeypatch.setattr("bmcp._check.prices.MAX_AUTOMATON_STATES", 5000)
    instance = geometric(40, "sparse", 1)
    claims = document(bmcp.solve_fast(instance, time_limit=0))
    vertices = list(claims["colors"])
    claims["certificate"] = {"version": 1, "bound": claims["span"], "vertices": vertices, **fields}
    assert limit in bmcp.check(instance, claims, time_limit=None).message


@pytest.mark.parametrize(
    "text",
    ["", "{", "[" * 10**5, "[1]", '{"colors":{},"colors":{}}', '{"format":9,"colors":{}}'],
    ids=range(6),
)
def test_files_that_are_not_results(tmp_path, text):
    (path := tmp_path / "result.json").write_text(text)
    with pytest.raises(bmcp.InputError, match=r"result\.json"):
        bmcp.check(PHILADELPHIA, path)


def test_the_checker_loads_only_what_it_is_allowed_to(sat_case):
    script = (
        "import sys, bmcp; assert bmcp.check(*sys.argv[1:]).verified_lower_bound;"
        "print(*(n for n, m in sys.modules.items() if n.startswith('bmcp.') and m.__spec__))"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script, *sat_case], text=True).split()
    allowed = {"_base", "_problem", "_read", "_result", "_check", "_replay"}
    assert {name.split(".")[1] for name in loaded} == allowed


@pytest.fixture(scope="module")
def lrat_trim(tmp_path_factory):
    """Compiled from the CaDiCaL release that a build under build/ has fetched."""
    folder = tmp_path_factory.mktemp("lrat-trim")
    given = Path(os.environ.get("BMCP_CADICAL_SOURCE") or ROOT / "build")
    if given.is_file():
        with tarfile.open(given) as archive:
            name = next(name for name in archive.getnames() if name.endswith("/lrat-trim.c"))
            (folder / "lrat-trim.c").write_bytes(archive.extractfile(name).read())
        given = folder
    source = next(given.glob("**/lrat-trim.c"), None)
    if source is None:
        pytest.skip("no CaDiCaL source under build/ or at BMCP_CADICAL_SOURCE")
    subprocess.run(["cc", "-O1", "-w", "-o", folder / "lrat-trim", source], check=True)
    return folder / "lrat-trim"


@pytest.mark.parametrize("seed", [2, 4])
def test_lrat_trim_accepts_our_proofs(lrat_trim, tmp_path, seed):
    source, result = tmp_path / "instance.col", tmp_path / "result.json"
    bmcp.export(geometric(14, "b", seed), source)
    bmcp.solve_fast(source, method="window", certify=True).save(result)
    assert run_cli("check", source, result, "--write-cnf", tmp_path / "f.cnf").returncode == 0
    (tmp_path / "f.lrat").write_bytes(gzip.decompress((tmp_path / "result.lrat.gz").read_bytes()))
    verdict = subprocess.run(
        [lrat_trim, "f.cnf", "f.lrat"], cwd=tmp_path, capture_output=True, text=True
    )
    assert "s VERIFIED" in verdict.stdout, verdict.stderr
