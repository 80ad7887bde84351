"""Run a script or a module in which `import pynini` gives wmta's, as it does in any Python that they start.

usage: python -m wmta.pynini SCRIPT [ARGUMENT...]
       python -m wmta.pynini -m MODULE [ARGUMENT...]
"""

from __future__ import annotations

import os
import runpy
import sys

from ._install import FOR_WORKERS, install


def main() -> None:
    install()
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [FOR_WORKERS, os.environ.get("PYTHONPATH")]))
    match sys.argv[1:]:
        case ["-m", module, *arguments]:
            sys.argv = [module, *arguments]
            runpy.run_module(module, run_name="__main__", alter_sys=True)
        case ["-h" | "--help"]:
            print(__doc__, end="")
        case [script, *arguments] if not script.startswith("-"):
            if not os.path.exists(script):
                sys.exit(f"wmta.pynini: there is no file {script}")
            sys.argv, sys.path[0] = [script, *arguments], os.path.dirname(os.path.realpath(script))
            runpy.run_path(script, run_name="__main__")
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
