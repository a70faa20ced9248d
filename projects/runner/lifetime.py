import ctypes
import os
import signal
import sys
import threading
import time

PR_SET_PDEATHSIG = 1


def end_with_parent(parent: int, signal_number: signal.Signals) -> None:
    """Have this process sent a signal when `parent` dies, however it dies."""
    if sys.platform == "linux" and signal_number == signal.SIGKILL:
        # The kernel needs no help from Python, which may be stuck in compiled code.
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, int(signal_number))

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os.kill(os.getpid(), signal_number)

    threading.Thread(target=watch, name="parent-watch", daemon=True).start()
