"""Makes every Python with this folder on its path a simulated PYNQ board, workers and kernels included."""

import importlib
import importlib.machinery
import json
import os
import sys


class AttachBoard:
    """Adds the device when pynq is first imported, so that nothing else pays for that import."""

    def find_spec(self, name, path=None, target=None):
        spec = importlib.machinery.PathFinder.find_spec(name) if name == "pynq" else None
        if spec:
            execute = spec.loader.exec_module
            spec.loader.exec_module = lambda module: self._import_without_xrt(execute, module)
        return spec

    def _import_without_xrt(self, execute, module):
        # With the variable set, pynq would load XRT's libraries, which only a board has.
        xrt = os.environ.pop("XILINX_XRT", None)
        try:
            execute(module)
            importlib.import_module("tests.doubles.pynq_board.device")
        finally:
            os.environ.update({} if xrt is None else {"XILINX_XRT": xrt})


sys.meta_path.insert(0, AttachBoard())
os.geteuid = lambda: json.loads(os.environ["SIMULATED_PYNQ"]).get("user", 0)
