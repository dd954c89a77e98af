"""The cases on which the kernels are measured."""

from typing import NamedTuple

_WIMAX, _NB = "wimax-576-288", "nb-144-gf64"
_TEN, _TEN_FULL = "iterations=10", "iterations=10 early_stop=false"


class Case(NamedTuple):
    decoder: str
    settings: str
    """As NAME=VALUE, with spaces between."""
    code: str
    channel: str
    point: float
    frames: int
    """A few CPU seconds' worth."""
    peer: str = ""
    released: bool = True
    """Whether commit 828081e can run it."""

    def __str__(self) -> str:
        where = f"{self.point} dB" if self.channel == "ebn0" else f"crossover {self.point}"
        return f"`{f'{self.decoder} {self.settings}'.strip()}`, `{self.code}`, {where}"

    @property
    def options(self) -> str:
        settings = "".join(f" --set {setting}" for setting in self.settings.split())
        return f"--code {self.code} --decoder {self.decoder}{settings} --{self.channel} {self.point}"


CASES = (
    Case("minsum", _TEN, _WIMAX, "ebn0", 2.5, 3_000_000, "aff3ct"),
    Case("minsum", _TEN, _WIMAX, "ebn0", 4, 4_000_000, "aff3ct"),
    Case("minsum", _TEN_FULL, "dvbs2-64800-58320", "ebn0", 4.2, 16_000, "xdsopl", released=False),
    Case("minsum", _TEN_FULL, "5g-25344-8448", "ebn0", 2, 32_000, "srsran"),
    Case("minsum", f"{_TEN} bits=float", _WIMAX, "ebn0", 2.5, 800_000, "aff3ct"),
    Case("sumproduct", _TEN, _WIMAX, "ebn0", 2.5, 500_000),
    Case("pgdbf", "", "dv3-1296", "bsc", 0.01, 20_000_000, "baseline"),
    Case("ngdbf", "bits=4", "dv3-1296", "ebn0", 3.5, 100_000),
    Case("ngdbf", "bits=float", "dv3-1296", "ebn0", 3.5, 20_000),
    Case("bf", "", "dv3-1296", "bsc", 0.002, 10_000_000, released=False),
    Case("gallager-b", "", "dv3-1296", "bsc", 0.01, 6_000_000, released=False),
    Case("wbf", "", "dv3-1296", "ebn0", 6, 60_000, released=False),
    Case("nb-hybrid", "", _NB, "ebn0", 3.7, 200_000),
    Case("nb-serial", "", _NB, "ebn0", 4, 60_000, released=False),
    Case("nb-ems", "iterations=9", _NB, "ebn0", 3.7, 12_000),
    Case("nb-minsum", "iterations=8", _NB, "ebn0", 3.7, 12_000),
    Case("nb-minmax", "iterations=8", _NB, "ebn0", 3.7, 12_000),
    Case("nb-sumproduct", "iterations=8", _NB, "ebn0", 3.7, 12_000),
)
