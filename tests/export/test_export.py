import itertools
import json
import random
import re
import resource
import shutil
import subprocess
from decimal import Decimal

import highspy
import pytest
from hypothesis import given
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver

import bmcp
from tests.costs import CostedNetwork, costed_case
from tests.networks import OBJECTIVES, random_network, with_differences
from tests.support import (
    ENCODINGS,
    PHILADELPHIA,
    ROOT,
    instances,
    is_valid,
    optimum,
    random_instance,
    run_cli,
)

CASES = [i for seed in range(12) if optimum(i := random_instance(seed, (2, 4), max_colors=7)) > 1]
each_case = pytest.mark.parametrize("instance", CASES, ids=range(len(CASES)))


def decode_by_map(legend, model):
    colors = {}
    for block in legend["blocks"]:
        palette = range(block["lowest_color"], block["highest_color"] + 1)
        true = [
            c for variable, c in enumerate(palette, block["first_variable"]) if variable in model
        ]
        colors.setdefault(block["vertex"], []).extend(
            true[-1:] if legend["meaning"] == "at_least" else true
        )
    return colors


@each_case
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_cnf_is_satisfiable_from_the_optimum_on(tmp_path, instance, encoding):
    best, path = optimum(instance), tmp_path / "f.cnf"
    for span in (best - 1, best):
        bmcp.export(instance, path, span=span, encoding=encoding)
        formula = CNF(from_file=str(path))
        variables, clauses = map(int, path.read_text().splitlines()[1].split()[2:])
        assert (len(formula.clauses), formula.nv <= variables) == (clauses, True)
        with Solver(name="minisat22") as solver:
            for clause in formula.clauses:
                solver.add_clause(clause)
            assert solver.solve() is (span == best)
            model = solver.get_model()
    legend = json.loads((tmp_path / "f.cnf.map.json").read_text())
    assert bmcp.verify(instance, decode_by_map(legend, set(model))) == best
    assert is_valid(instance, bmcp.encode(instance, best, encoding).decode(model))


@each_case
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_the_cost_of_the_wcnf_is_the_optimum(tmp_path, instance, encoding):
    bmcp.export(
        instance, path := tmp_path / "f.wcnf", span=optimum(instance) + 2, encoding=encoding
    )
    formula = WCNF(from_file=str(path))
    assert len(formula.hard) + len(formula.soft) == int(path.read_text().splitlines()[1].split()[3])
    with RC2(formula) as solver:
        solver.compute()
        assert solver.cost == optimum(instance)


@each_case
@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_highs_solves_the_integer_program(tmp_path, instance, suffix):
    bmcp.export(instance, path := tmp_path / f"f{suffix}")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(optimum(instance))


@given(instances(max_size=8, max_separation=10**9))
def test_col_round_trip(tmp_path_factory, instance):
    bmcp.export(instance, path := tmp_path_factory.getbasetemp() / "round.col")
    assert bmcp.read(path) == instance


@pytest.mark.parametrize(
    ("name", "span"),
    [("f.txt", 5), ("missing/f.cnf", 5), ("f.cnf", -1), ("f.cnf", 10**12), ("f.lp", 10**12)],
)
def test_bad_exports_leave_no_file(tmp_path, name, span):
    with pytest.raises(bmcp.InputError):
        bmcp.export(PHILADELPHIA, tmp_path / name, span=span)
    assert not list(tmp_path.iterdir())


def exported(tmp_path, network, objective, suffix):
    arguments = network.arguments(objective)
    path = tmp_path / f"f{suffix}"
    bmcp.export(
        network.instance,
        path,
        span=network.top,
        objective=objective,
        current=arguments.get("current"),
    )
    return path


NETWORKS = [network for seed in range(40) if any((network := random_network(seed)).demands)]


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_encodings_honour_the_rules(tmp_path, encoding):
    for network in NETWORKS:
        best = network.optimum(top=network.top)
        model = bmcp.encode(network.instance, network.top, encoding)
        assert model.solve() is (best is not None)
        bmcp.export(
            network.instance, path := tmp_path / "f.wcnf", span=network.top, encoding=encoding
        )
        assert maxsat_cost(path) == best
        if best is not None:
            with Solver(name="minisat22", bootstrap_with=model.to_pysat()) as solver:
                assert solver.solve()
                assert network.is_valid(model.decode(solver.get_model()))


def maxsat_cost(path):
    formula = WCNF(from_file=str(path))
    if [] in formula.hard:
        return None
    with RC2(formula) as solver:
        return None if solver.compute() is None else solver.cost


@pytest.mark.parametrize("objective", OBJECTIVES[1:])
def test_the_wcnf_follows_the_objective(tmp_path, objective):
    for network in NETWORKS:
        assert maxsat_cost(exported(tmp_path, network, objective, ".wcnf")) == network.optimum(
            objective
        )


def value_by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    highs.readModel(str(path))
    highs.run()
    is_solved = highs.getModelStatus().name == "kOptimal"
    return round(highs.getObjectiveValue(), 3) if is_solved else None


def value_by_cbc(path):
    subprocess.run(
        ["cbc", path, "solve", "solution", path.with_suffix(".out")],
        capture_output=True,
        check=True,
    )
    found = re.match(r"Optimal - objective value (\S+)", path.with_suffix(".out").read_text())
    return found and round(float(found[1]), 4)


def value_by_glpsol(path):
    form = "--lp" if path.suffix == ".lp" else "--freemps"
    subprocess.run(
        ["glpsol", form, path, "-o", path.with_suffix(".out")], capture_output=True, check=True
    )
    report = path.with_suffix(".out").read_text()
    assert not re.search(r"\b(bin|gen|semi)\b", report)  # headings taken for columns
    return (
        float(re.search(r"Objective:.*= (\S+)", report)[1])
        if re.search("Status: +(INTEGER )?OPTIMAL", report)
        else None
    )


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("solver", ["highs", "cbc", "glpsol"])
def test_other_solvers_agree_on_the_integer_program(tmp_path, solver, objective, suffix):
    if solver != "highs" and not shutil.which(solver):
        pytest.skip(f"{solver} is not installed; Debian has it in coinor-cbc or glpk-utils")
    solve = globals()[f"value_by_{solver}"]
    for network in NETWORKS[:20]:
        assert solve(exported(tmp_path, network, objective, suffix)) == network.optimum(
            objective, top=network.top
        )
    bmcp.export(ROOT / "tests" / "cases" / "three.col", path := tmp_path / f"three{suffix}")
    assert solve(path) == 11


@pytest.mark.filterwarnings("ignore::bmcp.InputWarning")
@pytest.mark.parametrize("suffix", [".wcnf", ".lp", ".mps"])
def test_other_solvers_agree_on_the_least_interference(tmp_path, suffix):
    compared = 0
    for seed in range(120):
        network, best = costed_case(seed)
        costs = network.instance._costs
        if not any(network.demands) or not costs or costs.places > 2:
            continue  # floating point could not tell the plans apart
        question = network.arguments()
        path = tmp_path / f"f{suffix}"
        bmcp.export(network.instance, path, span=question.pop("max_span"), **question)
        if suffix == ".wcnf":
            scaled = maxsat_cost(path)
            assert (None if scaled is None else costs.amount(scaled)) == best, seed
        else:
            assert value_by_highs(path) == (best and float(best)), seed
        compared += bool(best)
    assert compared > 20


@pytest.mark.parametrize("suffix", [".lp", ".mps", ".cnf"])
def test_a_file_that_is_cut_off_is_not_published(tmp_path, suffix):
    done = run_cli(
        "export",
        ROOT / "examples" / "geometric14.col",
        "-o",
        tmp_path / f"f{suffix}",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000)),
    )
    assert (done.returncode, "cannot be written" in done.stderr, list(tmp_path.iterdir())) == (
        2,
        True,
        [],
    )


@pytest.mark.skipif(not shutil.which("glpsol"), reason="GLPK is not installed")
@pytest.mark.parametrize(
    ("name", "span", "value"), [("lp_large_channels", 470_007, 470_006), ("lp_no_rows", None, 0)]
)
def test_glpk_and_highs_agree_on_awkward_programs(tmp_path, name, span, value):
    bmcp.export(ROOT / "tests" / "cases" / f"{name}.json", path := tmp_path / "f.lp", span=span)
    subprocess.run(["glpsol", "--lp", path, "-o", tmp_path / "out"], check=True)
    assert f"obj = {value} " in (tmp_path / "out").read_text()
    highs = highspy.Highs()
    highs.readModel(str(path))
    highs.run()
    assert round(highs.getObjectiveValue()) == value


def scaled_optimum(path, solver):
    scale = json.loads(path.with_name(path.name + ".map.json").read_text(), parse_float=Decimal)[
        "scale"
    ]
    found = maxsat_cost(path) if solver == "rc2" else globals()[f"value_by_{solver}"](path)
    return Decimal(str(found)) / scale


@pytest.mark.parametrize("exponent", [-12, -10, -5, 0, 6, 12])
@pytest.mark.parametrize("solver", ["highs", "cbc", "glpsol", "rc2"])
def test_costs_at_any_scale(tmp_path, solver, exponent):
    if solver in ("cbc", "glpsol") and not shutil.which(solver):
        pytest.skip(f"{solver} is not installed; Debian has it in coinor-cbc or glpk-utils")
    rng = random.Random(exponent)
    for suffix in [".wcnf"] if solver == "rc2" else [".lp", ".mps"]:
        pairs = itertools.combinations(range(1, 6), 2)
        soft = [(u, v, 1, Decimal(rng.randint(1, 999)).scaleb(exponent)) for u, v in pairs]
        instance = bmcp.Instance.from_matrix([[0] * 5] * 5).restrict(soft_separations=soft)
        best = min(
            sum(cost for u, v, _, cost in soft if plan[u - 1] == plan[v - 1])
            for plan in itertools.product((1, 2), repeat=5)
        )
        bmcp.export(instance, path := tmp_path / f"f{suffix}", span=2, objective="interference")
        assert scaled_optimum(path, solver) == best


@pytest.mark.parametrize(
    ("name", "suffix", "span", "outcome"),
    [
        ("milliwatts.csv", ".lp", 2, Decimal("4e-10")),
        ("surplus.json", ".wcnf", None, 1),
        ("cost_at_limit.csv", ".lp", 2, "too wide"),
        ("wcnf_top.csv", ".wcnf", 40, "2\\^63"),
    ],
)
def test_an_awkward_export_is_right_or_refused(tmp_path, name, suffix, span, outcome):
    source, path = ROOT / "tests" / "cases" / name, tmp_path / f"f{suffix}"
    if isinstance(outcome, str):
        with pytest.raises(bmcp.InputError, match=outcome):
            bmcp.export(source, path, span=span, objective="interference")
    else:
        bmcp.export(source, path, span=span, objective="interference")
        assert scaled_optimum(path, "highs" if suffix == ".lp" else "rc2") == outcome


@pytest.mark.filterwarnings("ignore::bmcp.InputWarning")
@pytest.mark.parametrize("objective", [*OBJECTIVES, "interference"])
def test_exports_honour_differences(tmp_path, objective):
    for seed in range(25):
        if objective == "interference":
            network = with_differences(CostedNetwork(**vars(random_network(seed))), seed, [1, 3])
        else:
            network = with_differences(random_network(seed), seed)
        if any(network.demands):
            best = network.optimum(objective, top=network.top)
            assert maxsat_cost(exported(tmp_path, network, objective, ".wcnf")) == best, seed
            assert value_by_highs(exported(tmp_path, network, objective, ".lp")) == best, seed
            bmcp.export(network.instance, path := tmp_path / "network.json")
            assert bmcp.read(path) == network.instance, seed
