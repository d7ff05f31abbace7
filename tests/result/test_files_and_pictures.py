import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bmcp
from tests.support import CASES, instances, matrix_of, names


@given(instances(), st.data(), st.sampled_from([".json", ".csv", ".xlsx"]))
def test_result_round_trip(tmp_path_factory, numbered, data, suffix):
    awkward = st.one_of(
        names, st.sampled_from(["=1+1", "'=1+1", "-", " a", "a", "7", "7.0", "cell", "a\x01", "#1"])
    )
    labels = data.draw(
        st.lists(awkward, min_size=len(numbered), max_size=len(numbered), unique=True)
    )
    instance = bmcp.Instance.from_matrix(matrix_of(numbered), numbered.demands, labels=labels)
    result = bmcp.solve_fast(instance, time_limit=0)
    result.save(path := tmp_path_factory.getbasetemp() / f"result{suffix}")
    assert bmcp.solve_fast(instance, initial=path, time_limit=0).colors == result.colors


@pytest.mark.parametrize(("suffix", "magic"), [(".png", b"\x89PNG"), (".pdf", b"%PDF")])
@pytest.mark.parametrize("demand", [0, 2])
def test_picture_formats(tmp_path, suffix, magic, demand):
    result = bmcp.solve_fast(bmcp.Instance.from_matrix([[2]], [demand]))
    bmcp.plot(result, path := tmp_path / f"plan{suffix}")
    assert path.read_bytes().startswith(magic)


def test_a_workbook_has_a_row_for_each_cell_and_keeps_names_as_text(tmp_path):
    instance = bmcp.Instance.from_matrix([[3, 1], [1, 1]], [2, 1], labels=["=SUM(A1)", "007"])
    bmcp.solve_fast(instance).save(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert list(book["plan"].values)[1:] == [("=SUM(A1)", 1, 4), ("007", 2, None)]
    assert {cell.data_type for cell in book["plan"]["A"]} == {"s"}
    assert next(book["summary"].values)[:2] == ("status", "optimal")


def test_the_map_shows_the_bottleneck():
    result = bmcp.solve_fast(bmcp.read(CASES / "sites.csv", reuse="1.5:2,2.5:1", cosite=3))
    marks = {dots.get_label(): dots for dots in bmcp.plot(result).axes[1].collections}
    assert len(marks["bottleneck"].get_offsets()) == len(result.bottleneck) > 0
