"""The `wmta` command."""

import signal
import sys

from . import _native


def main() -> None:
    """Run the command line, and exit with its status."""
    # Python's handler would only set a flag that the command never looks at.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.command(["wmta", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
