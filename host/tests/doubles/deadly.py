"""GDBF that takes its worker down on one frame."""

import os
import signal
import time

from ldpc_rig.decoders.flip import Gdbf


class Deadly(Gdbf):
    def __init__(self, code, victim_seed, how):
        super().__init__(code, {"iterations": 5})
        self.victim_seed, self.how = victim_seed, how

    def kernel(self):
        return None

    def reference(self, values, seeds, limit):
        if self.victim_seed is None or self.victim_seed in seeds.tolist():
            if self.how == "raises":
                raise MemoryError("no room")
            if self.how == "kills":
                os.kill(os.getpid(), signal.SIGKILL)
            time.sleep(3600 if self.how == "hangs" else 3)
        return super().reference(values, seeds, limit)
