import pytest
from hypothesis import given
from hypothesis import strategies as st

import bmcp
from tests.support import instances, matrix_of, names


@given(instances(), st.data(), st.sampled_from([".json", ".csv"]))
def test_result_round_trip(tmp_path_factory, numbered, data, suffix):
    awkward = st.one_of(
        names, st.sampled_from(["=1+1", "'=1+1", "-", " a", "a", "7", "7.0", "cell"])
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
