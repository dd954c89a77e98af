"""When each list of a network appears in the RTL, which moves one entry a clock."""

from dataclasses import dataclass

from ldpc_rig.decoders.nb_serial.network import Network, Node

_PRESORTING_CLOCKS = 3


def is_wire(node: Node) -> bool:
    """Whether one of its lists has only its best entry, so that it just passes the other on."""
    return len(node.rows) == 1 or node.rows[0] == 1


def passed_on(node: Node) -> int:
    """Return the list that a wire passes on."""
    return node.right if node.rows[0] > 1 else node.left


@dataclass(frozen=True)
class Timing:
    """Steps count from the clock in which the inputs' second entries arrive. First entries never move."""

    starts: list[int]
    """The step in which each list's second entry appears."""
    latency: int
    """Until the last answer has begun, its register included."""
    end: int
    """The first step in which no answer has an entry."""

    @classmethod
    def of(cls, network: Network) -> "Timing":
        starts = [_PRESORTING_CLOCKS * network.presorted] * (network.degree + 1)
        for node in network.nodes:
            starts.append(
                starts[passed_on(node)] if is_wire(node) else max(starts[node.left], starts[node.right]) + 1
            )
        lengths = network.lengths
        latency = max(starts[output] for output in network.outputs) + 1
        return cls(starts, latency, max(starts[output] + lengths[output] for output in network.outputs))
