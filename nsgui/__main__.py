"""The `nsgui` command: the window, or a subcommand."""

import signal
import sys


def main() -> int:
    # FLINT does not return to Python for signals, so Ctrl+C must end the process directly.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.argv[1:]:
        if sys.platform != "win32":
            signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # `nsgui eval … | head` ends quietly.
        from nsgui.cli import run

        return run(sys.argv[1:])
    from nsgui.ui.start import open_window

    return open_window()


if __name__ == "__main__":
    sys.exit(main())
