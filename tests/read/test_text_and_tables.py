import csv
import gzip
import io
import resource
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bmcp
from tests.support import SHARED, instances, matrix_of, names, needs_shared, run_cli

MATRIX = [[5, 2, 0], [2, 4, 1], [0, 1, 3]]
NUMBERED = bmcp.Instance.from_matrix(MATRIX, [3, 1, 2])
NAMED = bmcp.Instance.from_matrix(MATRIX, [3, 1, 2], labels=["Köln", "e", "New York"])
CODED = bmcp.Instance.from_matrix(MATRIX, [3, 1, 2], labels=[10, 20, 30])
BARE = "5,2,0\n2,4,1\n0,1,3\n"
LABELLED = ",Köln,e,New York\nKöln,5,2,0\ne,2,4,1\nNew York,0,1,3\n"
EDGES = "from,to,separation\nKöln,e,2\ne,New York,1\nKöln,Köln,5\ne,e,4\nNew York,New York,3\n"
DEMANDS = "cell,demand\nKöln,3\ne,1\nNew York,2\n"

DIMACS = [
    "p band 3 5\ne 1 1 5\ne 1 2 2\ne 2 2 4\ne 2 3 1\ne 3 3 3\nn 1 3\nn 2 1\nn 3 2\n",
    "n 1 3\nn 3 2\nc x\nP\tCOL\t3\t7\nE 1 2 2\ne 2 1 2 c both\ne 2 3\ne 3 2\n"
    "c y\ne 1 1 5\ne 2 2 4\ne 3 3 3.0",
]
TABLES = [
    (NUMBERED, BARE + "demand,3,1,2\n", None),
    (NUMBERED, "Demand,3,1,2\n" + BARE, None),
    (NUMBERED, BARE + "3,1,2\n", None),
    (NUMBERED, "3,1,2\n" + BARE, None),
    (
        NUMBERED,
        "Problem: P1\nNumber of cells: 3\nDemand Vector: \n3,1,2\n\nMatrix for P1:\n" + BARE,
        None,
    ),
    (NUMBERED, ",,,demand\n5,2,0,3\n2,4,1,1\n0,1,3,2\n", None),
    (NUMBERED, "1,2,3,demand\n5,2,0,3\n2,4,1,1\n0,1,3,2\n", None),
    (NUMBERED, "demand,1,2,3\n3,5,2,0\n1,2,4,1\n2,0,1,3\n", None),
    (NUMBERED, BARE, "3\n1\n2\n"),
    (NUMBERED, BARE, "3,1,2\n"),
    (NUMBERED, BARE, "demand\n3\n1\n2\n"),
    (NUMBERED, BARE, "cell,demand\n3,2\n1,3\n2,1\n"),
    (NUMBERED, "5\n2,4\n0,1,3\n", "3,1,2\n"),
    (NUMBERED, "5,2,\n,4,1\n,,3\n", "3,1,2\n"),
    (NUMBERED, "from,to,separation\n1,2,2\n2,3,1\n", "cell,demand,cosite\n1,3,5\n2,1,4\n3,2,3\n"),
    (CODED, ",10,20,30\n10,5,2,0\n20,2,4,1\n30,0,1,3\n", "3,1,2\n"),
    (CODED, "cell,10,20,30,demand\n10,5,2,0,3\n20,2,4,1,1\n30,0,1,3,2\n", None),
    (CODED, "cell,10,20,30\n10,5,2,0\n20,2,4,1\n30,0,1,3\ndemand,3,1,2\n", None),
    (NAMED, "cell,Köln,e,New York,demand\nKöln,5,2,0,3\ne,2,4,1,1\nNew York,0,1,3,2\n", None),
    (NAMED, ",Demand,Köln,e,New York\nKöln,3,5,2,\ne,1,,4,1\nNew York,2,,,3\n", None),
    (NAMED, "x,New York,Köln,e,demand\nKöln,0,5,2,3\ne,1,2,4,1\nNew York,3,0,1,2\n", None),
    (NAMED, "Köln,e,New York,demand\n5,2,0,3\n2,4,1,1\n0,1,3,2\n", None),
    (NAMED, "CELL,KÖLN,E,NEW YORK,DEMAND\nKöln,5,2,0,3\ne,2,4,1,1\nNew York,0,1,3,2\n", None),
    (NAMED, "Köln,e,New York,cell,demand\n5,2,0,Köln,3\n2,4,1,e,1\n0,1,3,New York,2\n", None),
    (
        NAMED,
        "cell,Köln,e,New York,demand,note\nKöln,5,2,0,3,old\ne,2,4,1,1,\nNew York,0,1,3,2,new\n",
        None,
    ),
    (NAMED, LABELLED + "demand,3,1,2\n", None),
    (NAMED, LABELLED + "\n" + DEMANDS, None),
    (NAMED, LABELLED, "name,demand\nNew York,2\nKöln,3\ne,1\n"),
    (NAMED, LABELLED, "New York,e,Köln\n2,1,3\n"),
    (NAMED, "Köln,e,New York\n" + BARE, "3,1,2\n"),
    (NAMED, "Köln,5,2,0\ne,2,4,1\nNew York,0,1,3\n", "Köln,3\ne,1\nNew York,2\n"),
    (NAMED, BARE, DEMANDS),
    (NAMED, EDGES, DEMANDS),
    (NAMED, EDGES, DEMANDS + "Total,6\n"),
    (NAMED, EDGES + "\n" + DEMANDS, None),
    (NAMED, EDGES.partition("\n")[2], DEMANDS),
]


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def delimited(rows, delimiter=",", **options):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter, **options).writerows(rows)
    return buffer.getvalue()


def with_decimals(text, mark):
    return [[f"{cell}{mark}0" if cell.isdigit() else cell for cell in row] for row in rows_of(text)]


def padded(rows):
    return [row + [""] * (max(map(len, rows)) - len(row)) for row in rows]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows_of(text):
            sheet.append([int(cell) if cell.isdigit() else cell or None for cell in row])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


ANY_TEXT = {
    "plain": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16-unmarked": lambda text: text.encode("utf-16-be"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "title": lambda text: f"Frequency plan 2026, draft\n\n{text}".encode(),
    "empty-rows": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
}
ANY_TABLE = {
    **ANY_TEXT,
    "tabs": lambda text: delimited(rows_of(text), "\t").encode(),
    "quoted": lambda text: delimited(rows_of(text), quoting=csv.QUOTE_ALL).encode(),
    "spaced": lambda text: text.replace(",", ", ").encode(),
    "2.0": lambda text: delimited(with_decimals(text, ".")).encode(),
    "2,0": lambda text: delimited(with_decimals(text, ","), ";").encode(),
    "sep=": lambda text: ("sep=;\n" + delimited(rows_of(text), ";")).encode(),
    "padded-title": lambda text: delimited(
        padded([["Plan"], [], *rows_of(text), []]), ";"
    ).encode(),
    "xlsx": lambda text: workbook(data=text),
    "xlsx-title": lambda text: workbook(notes="Read me", data="Network north\n\n" + text),
}


def read_bytes(folder, content, demands=None, **options):
    (folder / "input").write_bytes(content)
    if demands is not None:
        (folder / "demands").write_bytes(demands)
        options["demands"] = folder / "demands"
    return bmcp.read(folder / "input", **options)


@pytest.mark.parametrize("form", ANY_TEXT)
@pytest.mark.parametrize("text", DIMACS, ids=range(len(DIMACS)))
def test_dimacs_however_it_is_saved(tmp_path, text, form):
    assert read_bytes(tmp_path, ANY_TEXT[form](text)) == NUMBERED


@pytest.mark.parametrize("form", ANY_TABLE)
@pytest.mark.parametrize(("expected", "text", "demands"), TABLES, ids=range(len(TABLES)))
def test_tables_however_they_are_saved(tmp_path, expected, text, demands, form):
    save = ANY_TABLE[form]
    assert read_bytes(tmp_path, save(text), demands and save(demands)) == expected


@pytest.mark.parametrize(
    "text",
    [
        "Problem 12\nDemand: 3 1 2\n5 2 0\n2  4  1\n0 1 3\n",
        "demand 3 1 2\n5.0e+00 2.0e+00 0.0e+00\n2 4 1\n0 1 3\n",
        "demand,3,1,2\n5,2,0\n4,1\n3\n",
        "demand,3,1,2,\n5,2,0,\n2,4,1,\n0,1,3,\n",
        ",,,,\n,demand,3,1,2\n,5,2,0,\n,2,4,1,\n,0,1,3,\n",
    ],
)
def test_other_layouts(tmp_path, text):
    assert read_bytes(tmp_path, text.encode()) == NUMBERED


@pytest.mark.parametrize("text", [",2,7\n,,1\n,,\n", ",,\n2,,\n7,1,\n", ",2,7\n2,,1\n7,1,\n"])
def test_an_empty_diagonal_takes_the_default_cosite(tmp_path, text):
    expected = bmcp.Instance.from_matrix([[6, 2, 7], [0, 6, 1], [0, 0, 6]], [3, 1, 2])
    assert read_bytes(tmp_path, text.encode(), b"3,1,2", cosite=6) == expected


def test_demands_in_another_sheet(tmp_path):
    assert read_bytes(tmp_path, workbook(Demands=DEMANDS, Matrix=LABELLED)) == NAMED
    (path := tmp_path / "book.xlsx").write_bytes(workbook(a=BARE, need="3\n1\n2"))
    assert bmcp.read(path, demands="need") == NUMBERED


def test_another_code_page(tmp_path):
    content = "from,to,separation\nУжгород,Житомир,2\n".encode("cp1251")
    assert read_bytes(tmp_path, content, charset="cp1251").labels == ("Ужгород", "Житомир")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("p edge 3 4\ne 1 2\n", "line 1: the header declares 4 edges but the file has 1"),
        ("p band 2 2\ne 1 2 3\ne 2 1 4\n", "line 3: the pair 1 and 2 has separations 3 and 4"),
        (",A,B\nA,1,2\nB,3,1\n", "line 3: the pair A and B has separations 2 and 3"),
        ("1,2,0\n2,1,4\n1,4,1\n", "the pair 1 and 3 has separations 0 and 1"),
        ("from,to,separation\nA,B,1\nb,C,1\n", "line 3: 'B' and 'b' are read as different cells"),
        (BARE, "no demands are given"),
    ],
)
def test_doubts_are_warnings(tmp_path, caplog, text, warning):
    read_bytes(tmp_path, text.encode())
    assert warning in caplog.text


@pytest.mark.parametrize(
    ("content", "demands", "message"),
    [
        (b"", None, "input: the file is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", None, "binary"),
        (b"\x1f\x8b\x08junk", None, "gzip data is damaged"),
        (b"PK\x03\x04junk", None, "not a readable xlsx"),
        (b"just words\n", None, "holds no instance"),
        (b"e 1 2\ne 2 3\n", None, "no problem line"),
        (b"p cnf 2 1\n1 2 0\n", None, "line 1: expected 'p band"),
        (b"p edge 2 1\ne 1 3\n", None, "line 2: unknown vertex 3"),
        (b"p edge 2 1\ne 0 1\n", None, "line 2: unknown vertex 0"),
        (b"p edge 2 1\ne 1\n", None, "line 2: expected 'e VERTEX"),
        (b"p band 2 1\ne 1 2 -3\n", None, "line 2: the separation '-3' is negative"),
        (b"p band 2 1\ne 1 2 1\nn 1 2.5\n", None, "line 3: the demand '2.5' is fractional"),
        (b"p band 2 1\nn 1 2\nn 1 3\n", None, "line 3: vertex 1 has demands 2 and 3"),
        (b"p band 2 1\np band 2 1\n", None, "line 2: a second problem line"),
        (b"p band 2 1\nx 1 2\n", None, "line 2: unknown line type"),
        (b"p edge 1000000000000 1\n", None, "line 1: the number of vertices .* above the limit"),
        (b"p edge 2 0\nn 1 2000000\nn 2 5\n", None, "channels, above the limit"),
        (b"5,2,0\n2,4\n0,1,3\n", None, "line 2: ragged matrix"),
        (b"5,2,0\n2,4,1,7\n0,1,3\n", None, "line 2: ragged matrix"),
        (b"5,2,0\n2,4,1\n", None, "line 1: ragged matrix"),
        (b"5,2,0\n2,x,1\n0,1,3\n", None, "line 2: the separation 'x' is not a number"),
        (b"5,-2,0\n2,4,1\n0,1,3\n", None, "line 1: the separation '-2' is negative"),
        (b"5;1.000\n1.000;5\n", None, "line 1: .* thousands separator"),
        (b"5;1,5\n1,5;5\n", None, "line 1: .* fractional"),
        (b"Number of cells: 4\n" + BARE.encode(), None, "line 1: 4 cells are declared"),
        (b",A,B\nA,1,2\nC,2,1\n", None, "line 3: unknown vertex 'C'"),
        (b",A,B\nA,n/a,2\nB,2,1\n", None, "line 2: the separation 'n/a' is not a number"),
        (b",A,A\nA,1,2\nA,2,1\n", None, "'A' is listed twice"),
        (b",A,B,C\nA,1,2,\nB,2,1,\n", None, "3 cells are named"),
        (b",A,B,demand\nA,1,2,3\nB,2,1\n", None, "line 3: ragged matrix"),
        (BARE.encode(), b"1\n2\n", "demands, line 2: 2 demands, but the matrix has 3 rows"),
        (LABELLED.encode(), b"cell,demand\nBonn,2\n", "demands, line 2: unknown vertex 'Bonn'"),
        (EDGES.encode(), b"cell,demand\ne,2\n", "input, line 2: unknown vertex 'Köln'"),
        (b"from,to,separation\nA,B\n", None, "line 1: the heading has 3 fields"),
        (b"from,to,separation\nA,B,2,5\n", None, "line 2: column 4 holds '5' but has no heading"),
        (
            workbook(s="1,=A1+1\n2,1\n"),
            None,
            "sheet 's', row 1: the formula in cell B1 has no stored",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_errors_name_the_file_line_and_cause(tmp_path, content, demands, message):
    with pytest.raises(bmcp.InputError, match=message) as error:
        read_bytes(tmp_path, content, demands)
    assert str(tmp_path) in str(error.value)


def xlsx_bomb():
    with zipfile.ZipFile(
        buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 140_000_000)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "make",
    [
        lambda: gzip.compress(b"c" * 10**7) * 500,
        lambda: gzip.compress(b"\n" * 10**7) * 30,
        lambda: gzip.compress(b"0," * 10**7) * 15,
        lambda: gzip.compress((b"10," * 10**6 + b"\n") * 3) * 30,
        xlsx_bomb,
    ],
)
def test_bombs_are_refused_within_a_gigabyte(tmp_path, make):
    (path := tmp_path / "bomb").write_bytes(make())
    done = run_cli(
        "solve", path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (10**9,) * 2)
    )
    assert (done.returncode, "limit" in done.stderr) == (2, True), done.stderr


@given(instances(max_separation=999), st.data(), st.sampled_from([",", ";", "\t"]), st.booleans())
def test_table_round_trip(tmp_path_factory, numbered, data, delimiter, as_edges):
    size, matrix = len(numbered), matrix_of(numbered)
    labels = [
        "n" + name for name in data.draw(st.lists(names, min_size=size, max_size=size, unique=True))
    ]
    demands = [["cell", "demand"], *map(list, zip(labels, numbered.demands, strict=True))]
    if as_edges:
        pairs = [[u, v, matrix[i][j]] for i, u in enumerate(labels) for j, v in enumerate(labels)]
        rows = [["from", "to", "separation"], *pairs, *demands]
    else:
        rows = [[*start, *row] for start, row in zip(demands, [labels, *matrix], strict=True)]
    found = read_bytes(tmp_path_factory.getbasetemp(), delimited(rows, delimiter).encode())
    assert found == bmcp.Instance.from_matrix(matrix, numbered.demands, labels=labels)


TOKENS = [b"p", b"e", b"n", b"band", b"demand", b"from", b"to", b"separation", b"cell", b"A", b"B"]
TOKENS += [
    b"0",
    b"1",
    b"2",
    b"3",
    b"-1",
    b"2.0",
    b"1e9999",
    b'"',
    b",",
    b",",
    b";",
    b" ",
    b"\n",
    b"\n",
]


@st.composite
def damaged_samples(draw):
    content = bytearray(draw(st.sampled_from([*DIMACS, *(text for _, text, _ in TABLES)])).encode())
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(content)))
        content[at : at + draw(st.integers(0, 6))] = draw(st.sampled_from([b"", *TOKENS]))
    return bytes(content)


noise = st.one_of(
    st.binary(max_size=60),
    st.lists(st.sampled_from(TOKENS), max_size=30).map(b"".join),
    damaged_samples(),
)


@settings(max_examples=1500)
@given(noise, st.none() | noise, st.sampled_from([None, None, "dimacs", "matrix", "edges"]))
def test_arbitrary_bytes_raise_nothing_but_input_error(tmp_path_factory, content, demands, format):
    folder = tmp_path_factory.getbasetemp()
    for attempt in (
        lambda: read_bytes(folder, content, demands, format=format),
        lambda: bmcp.check(NUMBERED, folder / "input"),
    ):
        try:
            assert isinstance(attempt(), bmcp.Instance | bmcp.Report)
        except bmcp.InputError as error:
            assert str(folder) in str(error)


@needs_shared
def test_every_shared_file_reads_without_a_warning(caplog):
    paths = sorted((SHARED / "instances").glob("*/*"))
    assert len([bmcp.read(path) for path in paths]) == 64
    assert not caplog.records


@needs_shared
@pytest.mark.parametrize(("name", "span"), [("helsinki", 73), ("philadelphia", 253)])
def test_the_titled_matrix_files(name, span):
    result = bmcp.solve_fast(SHARED / "instances" / "formats" / f"{name}_matrix.txt")
    assert (result.status, result.span) == ("optimal", span)
