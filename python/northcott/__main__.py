"""The `northcott` command."""

import signal
import sys

from ._native import command


def main() -> None:
    # Python would note Ctrl-C, and act on it only after the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(command(["northcott", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
