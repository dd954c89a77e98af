"""Run a file's cocotb tests from pytest, on RTL whose registers and memories start at random."""

import base64
import os
import pickle
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import cocotb
import pytest
from cocotb_tools.runner import get_runner

from cocotb_tests.build import build, part_of, with_port_checker
from ldpc_rig.rig import rig_design
from tests.doubles.marked_codes import marked_code
from tests.doubles.toy import Toy

SEED = 7
_CASE_VARIABLE = "LDPC_RIG_TEST_CASE"

rtl_test = cocotb.test(timeout_time=2, timeout_unit="ms")
"""Use this for `cocotb.test`, so that no test lacks a time-out. It allows 200,000 clocks."""


def in_regression(*values):
    """A case of `pytest.mark.parametrize` that only `make regress` runs, since each is a build."""
    return pytest.param(*values, marks=pytest.mark.regress)


def simulate(test_module, top, *, design=None, case=None, keeps_contract=True, **parameters):
    """Run the cocotb tests of `test_module` on the module `top` of `design`, by default any rig.

    `case` is anything that the tests need to know; they get it from `current_case`. A decoder that breaks the
    port contract on purpose needs `keeps_contract=False`, since the checker would stop the simulation.
    """
    design = part_of(design or rig_design(Toy(marked_code(32), {})), top)
    folder = build(with_port_checker(design) if keeps_contract else design, parameters)
    with tempfile.TemporaryDirectory() as scratch:
        results = Path(scratch, "results.xml")
        try:
            get_runner("verilator").test(
                test_module=test_module,
                hdl_toplevel=top,
                hdl_toplevel_lang="verilog",
                build_dir=folder,
                test_dir=scratch,
                results_xml=str(results),
                seed=SEED,
                plusargs=["+verilator+rand+reset+2", f"+verilator+seed+{SEED}"],
                extra_env={
                    _CASE_VARIABLE: base64.b64encode(pickle.dumps(case)).decode(),
                    # cocotbext-axi draws pages of these, which would bury a failure.
                    "PYTHONWARNINGS": "ignore::DeprecationWarning",
                    # By default cocotb rewrites the assertions of every library too, which takes seconds.
                    "COCOTB_REWRITE_ASSERTION_FILES": "*/cocotb_tests/*.py",
                },
            )
            exit_status = 0
        except SystemExit as stop:
            exit_status = stop.code
        tests = list(ElementTree.parse(results).iter("testcase")) if results.exists() else []

    failed = [test.get("name") for test in tests if _has(test, "failure") or _has(test, "error")]
    assert not failed, f"cocotb tests failed: {', '.join(failed)}"
    assert any(not _has(test, "skipped") for test in tests), f"no cocotb test of {test_module} ran"
    assert not exit_status, f"the simulation ended with status {exit_status}"


def current_case():
    return pickle.loads(base64.b64decode(os.environ[_CASE_VARIABLE]))


def _has(test, outcome):
    return test.find(outcome) is not None
