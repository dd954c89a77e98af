"""The host's end of a UART session: each request is carried out exactly once, however the line behaves."""

import secrets

from ldpc_rig.errors import DecoderFault, RigError, ToolError
from ldpc_rig.links.uart_frames import MAX_PAYLOAD, VERSION, Deframer, Frame, Kind, next_sequence
from ldpc_rig.links.uart_operations import WORD_BYTES, decode_numbers
from ldpc_rig.links.uart_port import BITS_PER_BYTE, Port

_SMALLEST_PAYLOAD = 256
_CLEAN_BYTES_PER_PAYLOAD_BYTE = 8
_FRAMING_BYTES = 32
_SHORTEST_SLACK_S, _LONGEST_SLACK_S = 0.1, 1.0
_SLACK_DECAY = 0.95
_FEWEST_ATTEMPTS = 4


class Session:
    """After a time-out, a lost port or a reset of the board it stays failed.

    What the rig holds is unknown then, so its driver must start again too, on a new link.
    """

    def __init__(self, port: Port, timeout_s: float) -> None:
        self._port, self._timeout_s = port, timeout_s
        self.bytes_sent = self.bytes_received = self.turns = self.retries = 0
        self._deframer = Deframer()
        self._clean_bytes = 0
        self._slack_s = _SHORTEST_SLACK_S
        self._heard_itself = False
        self._failure: str | None = None
        self._unanswered: tuple[Frame, int, float] | None = None
        self._largest_payload = 0
        # At random, so that no reply that was meant for an earlier host passes for ours.
        self._sequence = secrets.randbits(16)

    def open(self) -> None:
        welcome = self._turn(Frame(Kind.HELLO, self._sequence), _FRAMING_BYTES, 0)
        try:
            [size], _ = decode_numbers(welcome, 1)
        except ValueError as error:
            raise self.nonsense(str(error)) from None
        if size < _SMALLEST_PAYLOAD:
            raise self.nonsense(f"it offers frames of only {size} bytes")
        self._largest_payload = min(size, MAX_PAYLOAD)

    @property
    def in_step(self) -> bool:
        """Whether every request has its reply: not after a failure, or after Ctrl-C in mid-turn."""
        return self._failure is None and self._unanswered is None

    @property
    def payload_size(self) -> int:
        """A request cannot be cut up once it has been sent, so size follows how clean the line has been."""
        size = _SMALLEST_PAYLOAD + self._clean_bytes // _CLEAN_BYTES_PER_PAYLOAD_BYTE
        return min(size, self._largest_payload) // WORD_BYTES * WORD_BYTES

    def request(self, payload: bytes, longest_reply: int, hold_s: float = 0) -> bytes:
        """Send a request and return its reply.

        `hold_s` is how long the request asks the board to wait before it replies.
        """
        if self._failure is not None:
            raise ToolError(self._failure)
        if self._unanswered is not None:
            self._turn(*self._unanswered)
        return self._turn(Frame(Kind.REQUEST, next_sequence(self._sequence), payload), longest_reply, hold_s)

    def nonsense(self, what: str) -> ToolError:
        """The error for a reply that came intact and still makes no sense."""
        self._failure = (
            f"a reply from {self._port.name} breaks the UART protocol ({what}); load the board again"
        )
        return ToolError(self._failure)

    def close(self) -> None:
        self._failure = f"{self._port.name} has been closed; open it again"
        self._port.close()

    def _turn(self, request: Frame, longest_reply: int, hold_s: float) -> bytes:
        self._unanswered = request, longest_reply, hold_s
        self._sequence = request.sequence
        try:
            reply = self._insist(request, longest_reply, hold_s)
            self._check(reply)
        except ToolError as error:
            self._failure = str(error)
            raise
        self._unanswered = None
        if reply.kind == Kind.FAILED:
            raise self._remote_error(reply.payload)
        return reply.payload

    def _insist(self, request: Frame, longest_reply: int, hold_s: float) -> Frame:
        line = request.encode()
        started, received_before = self._port.now(), self.bytes_received
        attempts = 0
        while attempts < _FEWEST_ATTEMPTS or self._port.now() - started < self._timeout_s:
            self.retries += attempts > 0
            attempts += 1
            self.turns += 1
            self.bytes_sent += len(line)
            self._port.write(line)
            due = self._port.now() + self._line_time(len(line)) + hold_s + self._slack_s
            if reply := self._listen(request, due, longest_reply):
                self._clean_bytes += len(line) + len(reply.payload)
                # After a retry, there is no telling which attempt was answered.
                if attempts == 1:
                    moving_s = self._line_time(len(line) + self.bytes_received - received_before)
                    self._allow_for(self._port.now() - started - moving_s - hold_s)
                return reply
        raise self._no_reply(request, self._port.now() - started, self.bytes_received > received_before)

    def _allow_for(self, latency_s: float) -> None:
        """A slow network or server must not have every request sent twice."""
        slack_s = max(2 * latency_s, _SLACK_DECAY * self._slack_s, _SHORTEST_SLACK_S)
        self._slack_s = min(slack_s, _LONGEST_SLACK_S)

    def _listen(self, request: Frame, due: float, longest_reply: int) -> Frame | None:
        """Wait for the reply. None means that the request should go again."""
        # Bytes that come put the deadline off, but only as many as a reply can have, with every one escaped.
        allowance = 2 * longest_reply + _FRAMING_BYTES
        answer = Kind.WELCOME if request.kind == Kind.HELLO else Kind.REPLY
        endings = (answer, Kind.NO_SESSION, Kind.BUSY, Kind.FAILED)
        while True:
            left_s = due - self._port.now()
            data = self._port.read(max(left_s, 0))
            self.bytes_received += len(data)
            due += self._line_time(min(len(data), allowance))
            allowance = max(allowance - len(data), 0)
            damaged = False
            for frame in self._deframer.feed(data):
                if frame is None or frame.kind == Kind.DAMAGED:
                    damaged = True
                elif frame.sequence == request.sequence and frame.kind in endings:
                    return frame
                self._heard_itself |= frame == request
            if damaged:
                self._clean_bytes = 0
                return None
            if left_s <= 0:
                self._allow_for(self._slack_s)
                return None

    def _line_time(self, octets: int) -> float:
        return octets * BITS_PER_BYTE / self._port.baud

    def _check(self, reply: Frame) -> None:
        name = self._port.name
        if reply.version != VERSION:
            raise ToolError(
                f"{name} speaks version {reply.version} of the UART protocol, not {VERSION}; upgrade ldpc-rig"
            )
        if reply.kind == Kind.BUSY:
            raise ToolError(
                f"{name} is serving another host, and takes one at a time; wait for that run or end it"
            )
        if reply.kind == Kind.NO_SESSION:
            raise ToolError(
                f"the board on {name} was reset, or another host took it over; check its power, and run again"
            )

    def _remote_error(self, payload: bytes) -> RigError:
        text = "".join(c if c.isprintable() else " " for c in payload[1:1000].decode(errors="replace"))
        error = DecoderFault if payload[:1] == bytes([DecoderFault.exit_status]) else ToolError
        return error(f"on {self._port.name}: {text}")

    def _no_reply(self, request: Frame, seconds: float, heard: bool) -> ToolError:
        name, baud = self._port.name, self._port.baud
        if self._heard_itself:
            return ToolError(f"{name} echoes what it is sent; check that it is the port of a loaded board")
        if request.kind == Kind.REQUEST:
            what = "has given no undamaged reply" if heard else "has not answered"
            return ToolError(f"{name} {what} for {seconds:.0f} s; check the cable and the board's power")
        what = f"what answers on {name} is not a rig" if heard else f"nothing answers on {name}"
        if "socket://" in name:
            return ToolError(f"{what}; check that this is the address that `ldpc-rig serve` has printed")
        return ToolError(
            f"{what} at {baud} baud; check that the board is on and loaded, that this is its port, "
            "and that --baud is the rate it was built for"
        )
