import ctypes
import os
import signal
import sys
import threading
import time

PARENT_VARIABLE = "NINEFOLD_PARENT_PID"
PR_SET_PDEATHSIG = 1
# How long a process that was asked to stop may take over it.
STOP_SECONDS = 8


def stop_on_signals() -> threading.Event:
    """An event that Ctrl-C, SIGTERM or a closed terminal sets."""
    stopping = threading.Event()

    def stop(*_: object) -> None:
        # A handler can run while its thread holds the event's lock.
        threading.Thread(target=stopping.set).start()

    signal.signal(signal.SIGINT, stop)
    signal.signal(signal.SIGTERM, stop)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, stop)
    return stopping


def exit_on_signals() -> None:
    """Let SIGTERM or a closed terminal unwind the stack as Ctrl-C does, so that drafts go."""
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda received, _: sys.exit(128 + received))


def end_with_parent(parent: int, signal_number: signal.Signals) -> None:
    """Have this process sent a signal when `parent` dies, however it dies."""
    if sys.platform == "linux" and signal_number == signal.SIGKILL:
        # The kernel needs no help from Python, which may be stuck in compiled code.
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, int(signal_number))

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os.kill(os.getpid(), signal_number)
        time.sleep(STOP_SECONDS + 2)
        os.kill(os.getpid(), signal.SIGKILL)

    threading.Thread(target=watch, name="parent-watch", daemon=True).start()
