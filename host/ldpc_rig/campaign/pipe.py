"""Python objects over a socket pair, between a run and its own worker processes."""

import pickle
import socket
from typing import Any


def send(connection: socket.socket, message: object) -> None:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    connection.sendall(len(data).to_bytes(8, "little") + data)


def receive(connection: socket.socket) -> Any:
    return pickle.loads(_read(connection, int.from_bytes(_read(connection, 8), "little")))


def _read(connection: socket.socket, size: int) -> bytearray:
    data = bytearray()
    while len(data) < size:
        part = connection.recv(min(size - len(data), 1 << 20))
        if not part:
            raise ConnectionError("the other end has closed")
        data += part
    return data
