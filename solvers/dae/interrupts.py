"""Call CasADi's solvers silently, and let Ctrl-C through."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from io import StringIO
from typing import Any


@contextmanager
def interruptible() -> Iterator[None]:
    """CasADi turns a KeyboardInterrupt into a failed solve and a warning, after which the search would go on."""
    previous = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(previous):
        yield
        return
    raised: list[BaseException] = []

    def remember(number: int, frame: Any) -> None:
        try:
            previous(number, frame)
        except BaseException as error:
            raised.append(error)
            raise

    signal.signal(signal.SIGINT, remember)
    try:
        with redirect_stderr(StringIO()):
            yield
    finally:
        signal.signal(signal.SIGINT, previous)
        if raised:
            raise raised[0] from None


def succeeds(buffer: Any, call: Any) -> bool:
    """Evaluate a function through its buffer."""
    try:
        call()
    except RuntimeError:
        return False
    return not buffer.ret()
