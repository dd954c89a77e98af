"""Debian's packages, unpacked into a folder without root."""

import re
import shlex
import shutil

from ldpc_rig.toolchain.process import run_tools


def unpack(packages, root, *, unused, architecture=None, sources=None):
    """Their dependencies come too, but for the `unused`. `sources` replaces the machine's own list."""
    work = root.with_name("apt")
    for name in ("lists/partial", "archives/partial"):
        (work / name).mkdir(parents=True)
    (work / "status").touch()
    settings = {
        "APT::Install-Recommends": "false",
        "Debug::NoLocking": "true",
        "Dir::State": work,
        "Dir::State::Status": work / "status",
        "Dir::Cache": work,
    }
    if architecture:
        settings |= {"APT::Architecture": architecture, "APT::Architectures": architecture}
    if sources:
        (work / "sources.list").write_text(sources)
        settings |= {
            "Dir::Etc::SourceList": work / "sources.list",
            "Dir::Etc::SourceParts": work / "archives",
        }
    apt = ["apt-get", *(f"-o{name}={value}" for name, value in settings.items())]

    def run(*command):
        return run_tools([command], doing=shlex.join(map(str, command[-2:])), timeout_s=900, cwd=work)

    run(*apt, "update")
    wanted = re.findall(r"^Inst (\S+)", run(*apt, "--simulate", "install", *packages), re.MULTILINE)
    run(*apt, "download", *(name for name in wanted if not unused.search(name)))
    for package in work.glob("*.deb"):
        run("dpkg", "--extract", package, root)
    shutil.rmtree(work)
