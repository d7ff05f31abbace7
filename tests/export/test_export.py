import json

import highspy
import pytest
from hypothesis import given
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver

import bmcp
from tests.support import ENCODINGS, PHILADELPHIA, instances, is_valid, optimum, random_instance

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
