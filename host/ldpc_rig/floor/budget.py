"""The time that a `floor` command may take, and the threads that share it."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed


class TimeIsUp(Exception):
    """It ends a piece of work that would run past the budget."""


class Budget:
    def __init__(self, seconds: float = math.inf) -> None:
        self.seconds = seconds
        self._deadline = time.monotonic() + seconds
        self._stopped = threading.Event()

    @property
    def left(self) -> float:
        return 0 if self._stopped.is_set() else max(self._deadline - time.monotonic(), 0)

    def part(self, share: float) -> "Budget":
        """Return a budget for a share of the time that is left."""
        part = Budget(share * self.left)
        part._stopped = self._stopped
        return part

    def check(self) -> None:
        if not self.left:
            raise TimeIsUp

    def wait(self, seconds: float) -> None:
        self._stopped.wait(min(seconds, self.left))

    def spend(self, workers: int, work: Callable[[], bool]) -> None:
        """Call `work` again and again on each of several threads, until it returns False or time is up.

        After an error or Ctrl-C the threads end as soon as they next check the time.
        """

        def loop() -> None:
            try:
                while self.left and work():
                    pass
            except TimeIsUp:
                pass

        with ThreadPoolExecutor(workers) as pool:
            try:
                for future in as_completed([pool.submit(loop) for _ in range(workers)]):
                    future.result()
            except BaseException:
                self._stopped.set()
                raise
