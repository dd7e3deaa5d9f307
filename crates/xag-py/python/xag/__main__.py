"""The `xag` command."""

import signal
import sys

from . import _native


def main() -> int:
    # The command has a handler of its own, and Python's would raise once the result is written.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["xag", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
