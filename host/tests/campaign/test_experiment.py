from decimal import Decimal

import pytest

import ldpc_rig
from ldpc_rig.campaign import StopRule
from ldpc_rig.campaign.experiment import read_experiment
from ldpc_rig.campaign.notices import announce
from ldpc_rig.errors import InputError
from ldpc_rig.frames import Channel
from tests.support.codes import TANNER_QC
from tests.support.commands import ROOT

GOOD = """\
code = "tanner-155"
bsc = [0.05, 0.04]   # p0 and errors, in a comment
stop = { errors = 20 }

[[curve]]
decoder = "gdbf"

[[curve]]
decoder = "pgdbf"
seed = 4

[curve.set]
warmup = 2

[curve.sweep]
p0 = [
    0.5,
    0.9,
]

[curve.stop]
frames = 1e4

[curve.at."0.04"]
iterations = 50
"""


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "e.toml").write_bytes(text.encode(encoding))
        return tmp_path / "e.toml"

    return save


def outline(plan):
    return [(s.label, s.stop, [(p.curve.id, p.channel.value) for p in s.points]) for s in plan]


def test_defaults_sweeps_and_settings_by_point(saved):
    gdbf, low, high = read_experiment(saved(GOOD)).plan
    assert (gdbf.label, gdbf.stop, gdbf.points[0].curve.seed) == (None, StopRule(errors=20), 0)
    assert (low.stop, low.points[0].curve.seed) == (StopRule(errors=20, frames=10_000), 4)
    assert high.label == "pgdbf on tanner-155, warmup=2, p0=0.9, seed 4, tuned by point"
    assert [
        (p.channel.value, *map(p.curve.settings.get, ("p0", "warmup", "iterations"))) for p in high.points
    ] == [
        (Decimal("0.05"), 0.9, 2, 300),
        (Decimal("0.04"), 0.9, 2, 50),
    ]


def test_an_experiment_gives_the_counts_of_its_curves_run_alone(saved):
    results = ldpc_rig.run_experiment(saved(f'store = "r.db"\n{GOOD}'))
    settings = {"p0": 0.9, "warmup": 2, "iterations": 50}
    alone = ldpc_rig.run("tanner-155", "pgdbf", settings, bsc=0.04, errors=20, frames=1e4, seed=4)
    assert results.series[2].points[1].counts == alone.points[0].counts
    stored = ldpc_rig.load(saved(GOOD).with_name("r.db"))
    assert [(s.label, len(s.points)) for s in stored.series] == [(s.label, 2) for s in results.series]


def test_a_curve_ends_below_its_rate(saved):
    text = """
        code = "tanner-155"
        decoder = "gdbf"
        bsc = "0.04,0.002,0.001,0.03"
        stop = { errors = 50, below = 1e-3 }
    """
    noisy, clean, noisy_again = ldpc_rig.run_experiment(saved(text)).points
    assert [float(point.value) for point in (noisy, clean, noisy_again)] == [0.04, 0.002, 0.03]
    assert (clean.errors, clean.counts.frames) == (0, 3712)
    assert min(noisy.errors, noisy_again.errors) >= 50


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_the_same(saved, encoding):
    expected = outline(read_experiment(saved(GOOD)).plan)
    assert outline(read_experiment(saved(GOOD.replace("\n", "\r\n"), encoding)).plan) == expected


def test_options_override_the_file(saved):
    plan = read_experiment(
        saved(f'on = "verilator"\nlanes = 2\n{GOOD}'), {"errors": "5", "seed": "9", "on": "model"}
    ).plan
    assert {(s.stop.errors, s.points[0].curve.seed, s.placement.on) for s in plan} == {(5, 9, "model")}


def test_a_code_file_is_found_beside_the_experiment(saved, tmp_path):
    (tmp_path / "mine.qc").write_text(TANNER_QC)
    assert read_experiment(saved(GOOD.replace("tanner-155", "mine.qc"))).plan[0].points[0].curve.n == 155


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("code =", "cdoe =", "line 1: unknown key 'cdoe'; did you mean code"),
        ("errors = 20", "erors = 20", "line 3: unknown key 'erors'; did you mean errors"),
        ("seed = 4", "sed = 4", "line 10: unknown key 'sed'; did you mean seed"),
        ("warmup = 2", "warm_up = 2", "line 13: pgdbf has no setting 'warm_up'; did you mean warmup"),
        ("[curve.stop]", "[curve.stpo]", "line 21: unknown key 'stpo'"),
        ("frames = 1e4", "frames = -1", "line 22: frames must be a whole number"),
        ("iterations = 50", "iteration = 50", "line 25: pgdbf has no setting 'iteration'"),
        ("    0.9,", "    9,", "line 16: pgdbf: p0 must be a number"),
        ('"pgdbf"', '"pgbf"', "line 9: there is no decoder 'pgbf'"),
        ('decoder = "pgdbf"\n', "", "line 8: this curve has no `decoder`"),
        ("warmup = 2", "warmup = [1, 2]", "line 13: warmup takes one value; .* `sweep`"),
        ("warmup = 2", "p0 = 0.2", "line 16: p0 is under both"),
        ('at."0.04"', 'at."0.03"', "line 24: 0.03 is not one of this curve's points"),
        ('at."0.04"', "at.0.04", "line 24: a point as a key needs quotes"),
        ("0.05, 0.04", "0.05, 0.7", "line 2: a BSC's crossover"),
        ("seed = 4", "ebn0 = [1, 99]", "line 10: Eb/N0 lies between"),
        ("seed = 4", 'channel = "none.toml"', "line 10: .*none.toml"),
        ("seed = 4", "bsc = 0.04\nebn0 = 1", "line 11: a curve has one channel"),
        ("bsc = [0.05, 0.04]", "", "line 5: this curve has no `bsc`, `ebn0` or `channel`"),
        ("[0.05, 0.04]", "[]", "line 2: the list bsc is empty"),
        ('"tanner-155"', '"none.qc"', "line 1: .*none.qc"),
        ("stop = { errors = 20 }", "stop = 20", "line 3: stop must be a table"),
        ("seed = 4", 'label = "same"', "line 10: two curves get the label 'same'"),
        ("seed = 4", 'source = "chip"', "line 10: a source and lanes belong to RTL"),
        ("seed = 4", "seed = ", "not valid TOML.*line 10"),
        ("code =", "format = 2\ncode =", "line 1: this version reads format 1"),
    ],
)
def test_a_mistake_is_named_with_its_line_before_any_work(saved, tmp_path, old, new, message):
    assert GOOD.count(old) == 1
    with pytest.raises(InputError, match=f"e.toml.*{message}"):
        ldpc_rig.run_experiment(saved(GOOD.replace(old, new)), store=tmp_path / "r.db")
    assert not (tmp_path / "r.db").exists()


EXPERIMENTS = [path for path in sorted(ROOT.glob("examples/*.toml")) if "[[point]]" not in path.read_text()]


@pytest.mark.parametrize("example", EXPERIMENTS, ids=lambda path: path.name)
def test_the_examples_plan(example):
    plan = read_experiment(example).plan
    assert plan
    assert all(series.points for series in plan)


ONE_POINT = 'code = "tanner-155"\ndecoder = "gdbf"\nbsc = 0.03\nstore = "r.db"\nstop = { frames = 2000 }\n'


def test_curves_that_share_an_id_keep_their_own_numbers(saved):
    curves = [
        "",
        'count = "info"',
        'on = "verilator"',
        'on = "verilator"\nsource = "chip"',
        'on = "verilator"\nlanes = 2',
    ]
    file = saved(
        ONE_POINT + "set = { iterations = 20 }\n" + "".join(f"[[curve]]\n{keys}\n" for keys in curves)
    )
    for results in (ldpc_rig.run_experiment(file), ldpc_rig.load(file.with_name("r.db"))):
        summary = results.summary()
        _, info, host, chip, lanes = (summary["points"][series["points"][0]] for series in summary["series"])
        assert info["fer"] == info["info_frame_errors"] / 2000 < host["fer"]
        assert [point["checked"] for point in (host, chip, lanes)] == [2000] * 3
        assert len({point["cycles"] for point in (host, chip, lanes)}) == 3
        assert lanes["cycles"] < host["cycles"]
        assert summary["series"][3]["label"] == "gdbf on tanner-155, iterations=20, source chip, on verilator"


def test_curves_that_differ_only_by_point_get_labels_of_their_own(saved):
    curves = "".join(f'[[curve]]\nat."0.03" = {{ iterations = {limit} }}\n' for limit in (5, 6))
    plan = read_experiment(saved(ONE_POINT.replace("0.03", "[0.04, 0.03]") + curves)).plan
    assert [series.label for series in plan] == [
        f"gdbf on tanner-155, tuned by point (curve {i})" for i in (1, 2)
    ]


def test_no_errors_in_a_few_frames_is_not_below_the_rate(saved):
    text = ONE_POINT.replace("0.03", "[0.002, 0.001]").replace("frames = 2000", "frames = 200, below = 1e-9")
    assert [point.errors for point in ldpc_rig.run_experiment(saved(text)).points] == [0, 0]


def test_an_unknown_home_is_only_a_name(saved):
    file = saved(ONE_POINT.replace("r.db", "~nobody9/r.db"))
    assert read_experiment(file).store == file.parent / "~nobody9" / "r.db"


def test_a_large_plan_reports_progress_and_checks_each_point_once(tmp_path, caplog, monkeypatch):
    file = tmp_path / "large.toml"
    sweep = f"[sweep]\niterations = {list(range(1, 201))}"
    file.write_text(f'format = 1\ncode = "tanner-155"\ndecoder = "minsum"\nebn0 = "1:4:0.1"\n{sweep}')
    checked = []
    monkeypatch.setattr(Channel, "caveats", lambda channel, _: checked.append(channel) or [])
    with caplog.at_level("INFO", "ldpc_rig"):
        announce(read_experiment(file).plan)
    assert "planned 200 curves" in caplog.text
    assert len(checked) == 31
