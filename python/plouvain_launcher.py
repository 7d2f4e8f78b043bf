"""The plouvain command. It stands outside the package so as to start without importing numpy."""

import os
import signal
import sys


def main() -> None:
    program = os.path.join(os.path.dirname(__file__), "plouvain", "bin", "plouvain")
    if sys.platform == "win32":  # which cannot replace a process
        import subprocess

        signal.signal(signal.SIGINT, lambda *_: None)  # the program gets Ctrl-C too, and answers it
        sys.exit(subprocess.call([program + ".exe", *sys.argv[1:]]))
    os.execv(program, ["plouvain", *sys.argv[1:]])
