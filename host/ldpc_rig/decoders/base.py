"""What a decoder family supplies. It never draws channel noise, and never counts."""

import abc
import copy
from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code
from ldpc_rig.decoders.c_model import CModel
from ldpc_rig.decoders.manifest import OPTIONAL_PORTS, Manifest
from ldpc_rig.decoders.packing import Packing
from ldpc_rig.decoders.settings import Setting, Value, resolve
from ldpc_rig.frames import Channel, Decisions, ValueFormat, Values
from ldpc_rig.kernel import KernelRecipe

FUNCTION_PATH = "<Python function>"
"""It stands for the path of a decoder that has no manifest."""


class Decoder(abc.ABC):
    """One algorithm on one code, with its settings resolved."""

    name: str
    behaviour: int
    """Rises whenever a decision on some frame changes, so that old and new counts never mix."""
    can_tie: ClassVar[bool] = False
    """Whether ties go to bit 0, which flatters the zero codeword."""
    path: str | None = None
    """Of a user's manifest."""
    model_revision = ""
    """Of a user's reference. `behaviour` leaves it out, so that a bitstream outlives an edit to it."""
    sigma = 0.5
    """See `with_sigma`."""

    def __init__(self, code: Code, given: Mapping[str, object], among: Sequence[Code] = ()) -> None:
        """Resolve and check the settings.

        Limits that are not given fit the codes `among` too, so that one build serves them all.
        """
        self.code = code
        self.given = dict(given)
        self.codes = (code, *among)
        self.settings = resolve(self.name, self.declared_settings(), given)
        self.codes = (code,)
        self.check_settings()

    @classmethod
    def why_not(cls, code: Code) -> str | None:
        """Why this decoder cannot take the code, if it cannot."""
        return None if code.q == 2 else f"it is a binary decoder, and the code is over GF({code.q})"

    def check_settings(self) -> None:  # noqa: B027
        """Raise SettingError if settings that are each valid do not go together."""

    def as_built(self, build_settings: Mapping[str, Value]) -> "Decoder":
        """Return this decoder with those settings of an existing build that do not affect decisions.

        A build from before a setting existed does not list it, and has its default.
        """
        free = {
            setting.name
            for setting in self.declared_settings()
            if setting.is_built_in(self.settings) and not setting.affects_decisions
        }
        kept = {name: value for name, value in self.settings.items() if name not in free}
        settings = kept | {name: value for name, value in build_settings.items() if name in free}
        return self if settings == self.settings or not self.exact else self.with_settings(settings)

    def with_settings(self, given: Mapping[str, object]) -> "Decoder":
        return type(self)(self.code, given).with_sigma(self.sigma)

    def former(self) -> "Decoder | None":
        """Return the decoder that the same options named in an earlier release, if that was another."""
        return None

    def in_floating_point(self) -> "Decoder | None":
        """Return the same algorithm without its fixed-point format, if it has one and can do without."""
        return None

    def open_sizes(self) -> dict[int, "Decoder"]:
        """List the sizes that `build` may choose, by their relative speed, if the user gave none."""
        return {}

    def caveats(self, largest_error: int) -> list[str]:
        """List what would make a result misleading, if a wrong value can be as large as this."""
        return []

    def advice(self) -> list[str]:
        """List the settings that would do better on this code."""
        return []

    def effective_settings(self) -> dict[str, float]:
        """Return the value that each setting acts as, if fixed point rounds it."""
        return {}

    @abc.abstractmethod
    def declared_settings(self) -> Sequence[Setting]:
        """List the settings that the decoder takes, always with `iterations` among them."""

    @property
    def iteration_limit(self) -> int:
        return int(self.settings["iterations"])

    @property
    def exact(self) -> bool:
        """Whether it is bit-exact. In floating point, engines and machines agree only statistically."""
        return True

    @property
    def value_format(self) -> ValueFormat:
        return ValueFormat()

    def with_sigma(self, sigma: float) -> "Decoder":
        """A decoder that takes samples is told the channel's deviation, as an estimator would tell it."""
        tuned = copy.copy(self)
        tuned.sigma = sigma
        return tuned

    def at(self, channel: Channel) -> "Decoder":
        """Return the decoder as it runs at this point. It stays the same curve's decoder."""
        return self.with_sigma(channel.sigma) if self.value_format.samples else self

    @property
    def stops_at_first_codeword(self) -> bool:
        """Whether a lower iteration limit only cuts decoding short, which traces and plots rest on."""
        return True

    @property
    def has_model(self) -> bool:
        """Whether it has a reference. Without one it runs only as RTL, and nothing is cross-checked."""
        return True

    @property
    def reports(self) -> frozenset[str]:
        """The outputs that it gives, of "iterations" and "converged". What it does not give is 0."""
        return OPTIONAL_PORTS

    def traces(self, *, in_rtl: bool) -> bool:
        """Whether a lower limit gives the word after that many iterations."""
        return self.stops_at_first_codeword

    @property
    def has_sources(self) -> bool:
        """Whether it is a user's decoder with RTL."""
        return False

    @property
    def takes_most_negative(self) -> bool:
        """Whether `check` may send the most negative value, which the port contract never uses."""
        return False

    @property
    def can_be_cut(self) -> bool:
        """Whether the RTL takes a lower limit of iterations at run time."""
        return True

    def as_first_released(self) -> "Decoder":
        """Return the decoder with the identity that the first release gave it."""
        return self

    @property
    def depends_on_errors_alone(self) -> bool:
        """Whether an error pattern fails alike with any codeword, seed and cyclic shift."""
        return False

    @property
    def skippable_checks(self) -> int:
        """The check-node updates of one iteration, if a skip controller may leave some out."""
        return 0

    def _settings_where(self, holds: Callable[[Setting], bool]) -> dict[str, Value]:
        names = {setting.name for setting in self.declared_settings() if holds(setting)}
        return {name: value for name, value in self.settings.items() if name in names}

    @property
    def build_settings(self) -> dict[str, Value]:
        return self._settings_where(lambda setting: setting.is_built_in(self.settings))

    @property
    def deciding_settings(self) -> dict[str, Value]:
        return self._settings_where(lambda setting: setting.affects_decisions)

    @property
    def identifying_settings(self) -> dict[str, Value]:
        return self._settings_where(lambda s: s.affects_decisions and not s.is_off(self.settings))

    @abc.abstractmethod
    def reference(self, values: Values, seeds: NDArray[np.uint64], limit: int) -> Decisions:
        """The specification."""

    def kernel(self) -> KernelRecipe | None:
        return None

    def c_model(self) -> CModel | None:
        """Return a user's reference, if it is given as sources in C or C++."""
        return None

    @abc.abstractmethod
    def manifest(self) -> Manifest:
        """Describe the RTL, or raise InputError with the reason if these settings have none."""

    def packing(self, beat_values: int = 1) -> Packing:
        """Describe the decoder's own transfers. Those of a built-in one are the contract's beats."""
        bits, every = self.value_format.bits, np.ones(self.code.binary.n, np.bool_)
        return Packing(bits, every, every, beat_values, beat_values, bits or 1)

    def check_limits(self) -> None:
        """Raise InputError, naming the limit, if a build with these settings cannot take the code."""
        self.manifest()

    @abc.abstractmethod
    def config_writes(self, limit: int) -> Sequence[tuple[int, int]]:
        """The addresses and words that load the run-time settings and tables into the RTL."""

    @abc.abstractmethod
    def worst_clocks(self, limit: int) -> int:
        """The most clocks that the RTL spends on one frame, beats in and out aside. It sets the watchdog."""
