"""`check` over the built-in decoders, with several codes and parameters."""

import pytest

from scripts.checks.builds import BUILDS
from tests.support.commands import document, finish, start

HOUR = 3600


@pytest.mark.parametrize(
    "name", [name if name == "ngdbf" else pytest.param(name, marks=pytest.mark.regress) for name in BUILDS]
)
@pytest.mark.timeout(HOUR)
def test_it_passes(name):
    build = BUILDS[name]
    options = [
        f"--code {build.code} --decoder {build.decoder}",
        *(f"--set {s}" for s in build.settings.split()),
    ]
    found = document(finish(start("check --json --no-coverage --lanes 2", *options), HOUR))
    assert [step["ok"] for step in found["steps"]] == [True] * 11
