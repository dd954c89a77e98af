"""`check` over the built-in decoders, with several codes and parameters."""

import pytest

from tests.support.commands import document, finish, start

HOUR = 3600


@pytest.mark.parametrize(
    "build",
    [
        "tanner-155 ngdbf bits=4 iterations=40 smoothing=10 decay=0.9",
        *(
            pytest.param(build, marks=pytest.mark.regress)
            for build in (
                "dv3-1296 gdbf",
                "dv4-1296 pgdbf rng=ivrg sequence_length=648",
                "tanner-155 pgdbf warmup=0",
                "tanner-155 pgdbf momentum=true rewinds=2 iterations=30 p0_step=-0.2 p0_every=10",
                "tanner-155 pgdbf rng=vnsa",
                "wifi-648-324 pgdbf rng=vnsa-im",
                "ccsds-128-64 ngdbf bits=3 smoothing=0",
                "wimax-576-288 minsum",
                "tanner-155 ngdbf bits=4 architecture=fixed",
                *(
                    f"{code} minsum architecture=fixed parallelism={nodes}"
                    for code, sizes in (
                        ("wimax-576-288", (1, 3, 24)),
                        ("wifi-648-540", (1, 9, 27)),
                        ("wifi-1944-972", (1, 9, 81)),
                        ("5g-400-200", (1, 2, 26)),
                    )
                    for nodes in sizes
                ),
                "5g-150-44 minsum bits=4 offset=0.5 parallelism=7 early_stop=false",
                "ccsds-128-64 minsum schedule=flooding parallelism=10",
                "tanner-155 sumproduct parallelism=10",
                "nb-144-gf64 nb-hybrid iterations=8",
            )
        ),
    ],
)
@pytest.mark.timeout(HOUR)
def test_it_passes(build):
    code, decoder, *settings = build.split()
    options = [f"--code {code} --decoder {decoder}", *(f"--set {setting}" for setting in settings)]
    found = document(finish(start("check --json --no-coverage --lanes 2", *options), HOUR))
    assert [step["ok"] for step in found["steps"]] == [True] * 10
