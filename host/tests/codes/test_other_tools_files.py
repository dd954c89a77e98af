"""Files from MATLAB, Octave, standards and vendors, and tables that only look like base matrices."""

from pathlib import Path

import numpy as np
import pytest
from scipy import io, sparse
from scipy.io import savemat

from ldpc_rig.codes import load_code
from ldpc_rig.errors import InputError, RigWarning
from tests.codes import plain

pytestmark = pytest.mark.filterwarnings("error::ldpc_rig.errors.RigWarning")

SAMPLES = Path(__file__).with_name("samples")
A = load_code(SAMPLES / "a.qc")
BASE = [[3, 5, -1, 1, 0, -1], [6, 2, 7, 0, 0, 0], [1, -1, 4, 1, -1, 0]]
P = "[3 5 -1 1 0 -1; 6 2 7 0 0 0; 1 -1 4 1 -1 0]"


@pytest.fixture
def load(tmp_path):
    def load(content, **options):
        (tmp_path / "code").write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_code(tmp_path / "code", options)

    return load


def sample(name, **options):
    return load_code(SAMPLES / name, options)


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("two_matrices.m", {"matrix": "P1"}),
        ("continuation.m", {"z": "8"}),
        *(
            (name, {})
            for name in ("script_with_call.m", "h_sparse_v5.mat", "octave_sparse.mat", "sdfec_one.txt")
        ),
    ],
)
def test_it_is_the_code_of_the_base_matrix(name, options):
    assert sample(name, **options).fingerprint == A.fingerprint


@pytest.mark.parametrize(
    ("name", "options", "sizes"),
    [
        ("two_matrices.m", {"matrix": "P2"}, (48, 32, 88)),
        ("columns_of_each_check.txt", {}, (42, 23, 126)),
        ("columns_of_each_check.txt", {"z": "7"}, (42, 23, 126)),
        ("shift_list_one_heading.csv", {"z": "12", "set": "0"}, (96, 60, 228)),
        ("dvb_table_n1440.txt", {"n": "1440"}, (1440, 720, 4319)),
    ],
)
def test_its_sizes(name, options, sizes):
    code = sample(name, **options)
    assert (code.n, code.k, code.edges) == sizes


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("two_matrices.m", {}, r"holds 2 matrices.*P1 \(3 rows, line 3\), P2"),
        ("two_matrices.m", {"matrix": "P3"}, "has no matrix 'P3'"),
        ("h_sparse_v73.mat", {}, "'-v7'"),
        ("shift_list_one_heading.csv", {"z": "12"}, "8 sets.*5G takes set 1"),
        ("dvb_table_n1440.txt", {}, "DVB table.*K = 720.*n=NUMBER"),
        ("dvb_table_n1440.txt", {"n": "1500"}, "multiple of 360"),
    ],
)
def test_it_asks(name, options, message):
    with pytest.raises(InputError, match=message):
        sample(name, **options)


def test_a_dvb_table_gives_the_checks_of_the_standards_encoder():
    code, table = sample("dvb_table_n1440.txt", n="1440"), [[5, 212, 431, 650, 97], [18, 333, 704]]
    info, parity = np.random.default_rng(0).integers(2, size=720), np.zeros(720, int)
    for bit in np.flatnonzero(info):
        parity[(np.array(table[bit // 360]) + bit % 360 * 2) % 720] ^= 1
    word = np.concatenate([info, np.cumsum(parity) % 2])
    assert not (plain.dense(code) @ word % 2).any()


def test_a_generator_matrix_is_noticed_and_can_be_used():
    with pytest.warns(RigWarning, match=r"G = \[I P\] of a code with K = 60"):
        assert sample("gen_matrix_b.alist").k == 36
    generator = plain.dense(sample("gen_matrix_b.alist", generator="false")).astype(int)
    code = sample("gen_matrix_b.alist", generator="true")
    assert (code.k, (plain.dense(code) @ generator.T % 2).any()) == (60, False)


def test_shifts_as_3gpp_prints_them(load):
    """The row is named once, a second heading numbers the sets, and shifts are taken modulo Z."""
    text = "Row index;Column index;Set index;\n;;0;1\n"
    for row, shifts in enumerate(BASE):
        blocks = [(column, shift) for column, shift in enumerate(shifts) if shift >= 0]
        text += "".join(f"{'' if i else row};{c};1;{s + 16}\n" for i, (c, s) in enumerate(blocks))
    assert load(text, z="8", set="1").fingerprint == A.fingerprint


@pytest.mark.parametrize("first", [0, 1])
def test_lists_of_positions(load, first):
    h = plain.dense(A)
    by_check = [np.flatnonzero(row) + first for row in h]
    by_column = np.argwhere(h.T)[:, ::-1] + first
    forms = [by_check, [row[::-1] for row in by_check], by_column, [[*one, 1] for one in by_column]]
    if first:
        forms.append([[*row, 0, 0][:6] for row in by_check])
    assert {load(lines(form)).fingerprint for form in forms} == {A.fingerprint}
    by_bit = lines(np.flatnonzero(column) + first for column in h.T)
    assert load(by_bit, format="lists", transposed="true").fingerprint == A.fingerprint


def test_a_base_matrix_that_looks_like_lists_can_be_named(load):
    table = "0 1 2\n1 2 3\n0 2 4\n"
    assert (load(table).n, load(table, format="base", z="5").n) == (5, 15)


@pytest.mark.parametrize(
    "script",
    [
        f"Z = 8; % the size\nsent = [1 1 1 1 1 0];\nP = {P};\ndisp(size(P))\n",
        f"%{{\nQ = [1 2; 3 4];\n%}}\nP = {P};\nH = ldpcQuasiCyclicMatrix(8, P);\n",
        "z = 8;\nP = [3 5 -1 ... more\n 1 0 -1\n6 2 7 0 0 0\n1 -1 4 1 -1 0];\n",
        f"import numpy as np\nZ = 8\nP = np.array({BASE}, dtype=np.int16)\nprint(P)\n",
    ],
)
def test_programs(load, script):
    assert load(script).fingerprint == A.fingerprint


@pytest.mark.parametrize(
    "script",
    [
        f"P = {P}';",
        f"P = {P} - 1;",
        f"P = {P};\nP(1, 1) = 4;",
        f"P = {P};\nP = mod(P, 4);",
        f"P = fliplr({P});",
    ],
)
def test_a_program_that_computes_with_its_matrix_is_refused(load, script):
    with pytest.raises(InputError, match="computes with P"):
        load(script, z="8")


def test_two_bare_matrices_draw_a_warning(load):
    text = lines(BASE) + "\n" + lines([[4, 1, 6, 2, 0, -1], [0, 7, 3, 5, 2, 0]])
    with pytest.warns(RigWarning, match="2 groups of rows"):
        assert load(text, z="8") == load(text, z="8", matrix="all")
    assert [load(text, z="8", matrix=name).k for name in "12"] == [24, 32]


def test_mat_files(tmp_path):
    h, file = plain.dense(A), tmp_path / "a.mat"
    variables = {
        "H": sparse.csc_matrix(h.astype(float)),
        "full": h.astype(bool),
        "P": np.array(BASE, float),
        "Z": 8,
    }
    io.savemat(file, variables | {"note": "text"}, do_compression=True)
    with pytest.raises(InputError, match=r"3 matrices.*H \(24 by 48\)"):
        load_code(file)
    assert {load_code(file, {"matrix": name}).fingerprint for name in ("H", "full", "P")} == {A.fingerprint}


@pytest.mark.parametrize("name", ["h_sparse_v5.mat", "octave_sparse.mat", "sdfec_one.txt"])
def test_a_file_that_is_cut_short_is_refused(load, name):
    data = (SAMPLES / name).read_bytes()
    with pytest.raises(InputError, match=r"damaged|cannot be read"):
        load(data[: 2 * len(data) // 3])


def test_one_of_several_sd_fec_codes(load):
    one = "".join(f"  {line}\n" for line in (SAMPLES / "sdfec_one.txt").read_text().splitlines())
    text = f"first:\n{one.replace('shift: 3', 'shift: 2')}second:\n{one}"
    with pytest.raises(InputError, match=r"first \(n = 48, k = 24\), second"):
        load(text)
    assert load(text, matrix="second").fingerprint == A.fingerprint


@pytest.mark.parametrize(
    "later", ["H = [P eye(3)];", "Hb = P - 1;", "H = P';", "H = np.hstack((P, I))", "B = 2 * P"]
)
def test_a_matrix_that_is_only_an_ingredient_is_refused_until_it_is_named(load, later):
    script = f"Z = 8;\nP = {P};\n{later}\n"
    with pytest.raises(InputError, match="line 3: the program makes another matrix from P"):
        load(script)
    assert load(script, matrix="P").fingerprint == load(script, matrix="1").fingerprint == A.fingerprint


def test_a_z_that_is_computed_is_not_taken_for_its_first_number(load):
    with pytest.raises(InputError, match="does not state Z"):
        load(f"Z = 8*2;\nP = {P};\n")


@pytest.mark.parametrize("first", [0, 1])
def test_a_line_of_sizes_or_a_last_entry_of_zero_is_no_part_of_a_list(load, first):
    h = plain.dense(A)
    entries = (np.argwhere(h) + first).tolist()
    forms = [[[48, 24], *(np.flatnonzero(row) + first for row in h)], [[24, 48], *entries]]
    forms.append([*([*one, 1] for one in entries), [23 + first, 47 + first, 0]])
    assert {load(lines(form)).fingerprint for form in forms} == {A.fingerprint}


def test_a_damaged_first_entry_is_not_skipped_as_a_title(load):
    with pytest.raises(InputError, match="line 1: this may be a title or a damaged line"):
        load("about " + lines(np.argwhere(plain.dense(A))))


@pytest.mark.parametrize(
    "text",
    [
        "# name: wifi\n# type: matrix\n3 5 -1 1 0 -1\n6 2 7 0 0 0\n1 -1 4 1 -1 0\n",
        f"Hb = {P};\n\x1a\n",
        "B = torch.tensor([[3, 5, -1, 1, 0, -1],\n[6, 2, 7, 0, 0, 0],\n[1, -1, 4, 1, -1, 0]])\n",
    ],
)
def test_base_matrices_that_only_look_like_another_format(load, text):
    assert load(text, z="8").fingerprint == A.fingerprint


def test_logical_matrices_of_octave_and_matlab(load):
    h = plain.dense(A)
    octave = "# name: H\n# type: bool matrix\n# ndims: 2\n 24 48\n" + lines(h.T.reshape(-1, 1))
    script = f"H = sparse(logical([{lines(h)}]));\n"
    assert load(octave).fingerprint == load(script).fingerprint == A.fingerprint


def test_a_base_matrix_of_zeros_and_ones_in_a_mat_file_keeps_its_z(tmp_path):
    savemat(tmp_path / "b.mat", {"Hb": np.array([[0, 1, 1, 0], [1, 0, 0, 0]]), "Z": 5})
    assert load_code(tmp_path / "b.mat").n == 20
