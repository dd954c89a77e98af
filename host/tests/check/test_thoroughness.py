"""What `check` catches without a reference, and what it says that it has left out."""

import numpy as np
import pytest

import ldpc_rig as api
from ldpc_rig.check.cases import Case
from ldpc_rig.check.regression import Regression
from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.errors import DecoderFault
from tests.support.commands import document, ldpc_rig
from tests.support.own_decoders import slicer

CODE = "ccsds-128-64"


def steps(manifest):
    return dict(Regression(make_decoder(manifest, load_code(CODE))).steps(0))


def test_without_a_reference_clean_frames_must_decode_and_converged_must_mean_a_codeword(tmp_path):
    found = steps(slicer(tmp_path, llr="positive_means = 1", stream='converged = "fail"', reference=""))
    with pytest.raises(
        DecoderFault, match=r"no noise, and 128 of its 128 bits come back wrong; .*positive_means"
    ):
        found["clean frames"]()
    with pytest.raises(DecoderFault, match=r"is marked as converged, and leaves \d+ checks unsatisfied"):
        found["back to back"]()


def test_a_run_with_a_ber_near_1_hints_at_the_sign(tmp_path):
    with pytest.warns(api.RigWarning, match="gets most bits wrong; .*positive_means"):
        api.run(CODE, slicer(tmp_path, llr="positive_means = 1"), bsc=0.01, frames=20, workers=1)


def test_the_most_negative_llr_is_sent_if_the_manifest_asks_and_else_said_to_be_left_out(tmp_path):
    bug = "parameters = { ABS_BUG = 1 }"
    check = (
        f"check --code {CODE} --no-coverage --frames 2 --json --steps extreme-llrs,frames-that-fail --decoder"
    )
    extreme, failing = document(ldpc_rig(check, slicer(tmp_path, rtl=bug)))["steps"]
    assert extreme["found"].startswith("8 frames; the most negative LLR was left out")
    assert failing["found"].startswith("2 frames; limits of 0 to 2 iterations were left out")
    with pytest.raises(DecoderFault, match="differs from the model") as raised:
        steps(slicer(tmp_path, rtl=bug, llr="most_negative = true"))["extreme LLRs"]()
    assert Case.read(str(raised.value.case)).most_negative


@pytest.mark.parametrize(
    ("llr", "lowest"), [("", -8), ("positive_means = 1", -8), ('encoding = "sign-magnitude"', -6)]
)
def test_the_reference_gets_the_most_negative_llr_as_the_core_does(tmp_path, llr, lowest):
    decoder = make_decoder(slicer(tmp_path, llr=llr), load_code(CODE))
    llrs = decoder.packing().llrs(Case((4,), most_negative=True).stimulus(decoder).values)
    assert (llrs.min(), llrs.max(), np.count_nonzero(llrs == -7)) == (lowest, 7, 0)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--steps reset", "did you mean resets"),
        ("--frames 0", "frames must be"),
        ("--case frames=1 --steps gaps", "--steps cannot go"),
    ],
)
def test_a_wrong_size_is_refused(options, cause):
    done = ldpc_rig("check --code tanner-155 --decoder gdbf", options)
    assert (done.returncode, cause in done.stderr) == (2, True)


def test_what_a_core_does_not_give_is_not_shown_as_measured(tmp_path):
    manifest = slicer(tmp_path)
    run = [f"run --code {CODE} --bsc 0.01 --frames 50 --workers 1 --decoder", manifest]
    assert ldpc_rig(*run).stdout.split()[-2:] == ["-", "-"]
    summary = document(ldpc_rig(*run, "--json"))
    assert (summary["points"][0]["mean_iterations"], summary["curves"][0]["reports_iterations"]) == (0, False)
    (tmp_path / "llrs.txt").write_text("4 -4 " * 64)
    assert (
        ldpc_rig(f"decode --code {CODE} llrs.txt --decoder", manifest, cwd=tmp_path).stderr
        == "1 frames were decoded\n"
    )
