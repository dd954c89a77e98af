import os
import subprocess
from dataclasses import replace
from html.parser import HTMLParser

import pytest

from ldpc_rig.report import page
from ldpc_rig.report.page import format_page, repeat_commands
from ldpc_rig.results import Check, Provenance, Results, Series
from tests.report.made import AWKWARD_TEXTS, made_point, one_series, real_point


class Parsed(HTMLParser):
    def __init__(self, results):
        super().__init__()
        self.tags, self.addresses, self.texts = [], [], []
        self.feed(format_page(results))
        self.text = " ".join(" ".join(self.texts).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture
def without_drawing(monkeypatch):
    monkeypatch.setattr(page, "draw_file", lambda *_: b"")


def test_the_page_holds_every_plot_and_needs_nothing_else():
    point = real_point("0.05", 4096)
    run = Provenance("2026-01-02T03:04:05Z", "ldpc-rig run --bsc 0.05", {"numpy": "1.21.6"})
    parsed = Parsed(replace(one_series(point), provenance=[run]))
    assert [address[:18] for address in parsed.addresses] == ["data:image/svg+xml"] * 6
    assert not {"script", "link", "iframe"} & set(parsed.tags)
    assert f"0.05 4096 {point.errors} {point.fer.estimate:.2e}" in parsed.text
    for part in ("No RTL was checked.", run.started, run.command, "numpy 1.21.6", *repeat_commands(point)):
        assert part in parsed.text


def test_wrong_plots_are_left_out_with_the_reason(without_drawing):
    parsed = Parsed(one_series(made_point("0.01", 100, 0, count="info")))
    assert parsed.tags.count("img") == 4
    assert "on the information bits this takes decoding again" in parsed.text
    assert "is left out: no frame has failed" in parsed.text
    assert "No points yet." in Parsed(Results([])).text


def test_each_channel_gets_its_own_plots(without_drawing):
    results = one_series(made_point("0.01", 100, 0), made_point("2", 100, 0, channel="ebn0", id="other"))
    assert Parsed(results).texts.count("Frame error rate") == 2


def test_builds_mismatches_and_unchecked_series_are_plain_to_see(without_drawing):
    builds = {"3fa9c1d2": Check(64, 1, 900)}
    checked = replace(made_point("0.01", 100, 5), checked=64, cycles=900, builds=builds)
    text = Parsed(Results([Series("rtl", [checked]), Series("soft", [made_point("0.02", 100, 5)])])).text
    assert "differed from its model on 1 frame." in text
    assert "on 64 of the 200 frames" in text
    assert "3fa9c1d2 rtl 0.01 100 64 1" in text
    assert "from software alone: soft" in text


@pytest.mark.parametrize("text", AWKWARD_TEXTS)
def test_a_users_text_stays_text(without_drawing, text):
    point = made_point("0.01", 100, 5, code=text, code_arguments=["--code", text])
    parsed = Parsed(replace(one_series(point, label=text), provenance=[Provenance(text, text, {text: text})]))
    assert "script" not in parsed.tags
    assert parsed.texts.count(text.replace("\n", "\\n")) == 3


def calls_in_a_shell(point):
    """The arguments that each command would give the program."""
    stand_in = "ldpc-rig() { printf '%s\\037' \"$@\"; printf '\\036'; }"
    script = "\n".join([stand_in, *repeat_commands(point)])
    output = subprocess.run(["bash", "-c", script], check=True, capture_output=True).stdout
    return [call.split("\x1f")[:-1] for call in os.fsdecode(output).split("\x1e")[:-1]]


@pytest.mark.parametrize("name", [*AWKWARD_TEXTS, "it's\ta file"])
def test_commands_survive_the_shell(name):
    point = made_point("0.01", 100, 5, code_arguments=["--code", name], count="info")
    ending = "--set iterations=300 --seed 0 --bsc 0.01 --count info --frames 100 --shard 0"
    assert calls_in_a_shell(point) == [["run", "--code", name, "--decoder", "gdbf", *ending.split()]]


@pytest.mark.parametrize(
    "shards",
    [{0: 64, 3: 128}, {**dict.fromkeys(range(200), 4096), 300: 4096, 301: 7}, {i: 64 * i for i in range(30)}],
)
def test_many_shards_make_short_loops_over_exactly_their_frames(shards):
    point = replace(made_point("0.01", 100, 5), shards=shards)
    assert len("".join(repeat_commands(point))) < 500
    calls = calls_in_a_shell(point)
    ran = sorted(
        (int(call[call.index("--shard") + 1]), int(call[call.index("--frames") + 1])) for call in calls
    )
    assert ran == [(shard, frames) for shard, frames in shards.items() if frames]
