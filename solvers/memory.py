"""Keeping the cycle collector out of a build."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_MOST_UNSCANNED = 3_000_000  # objects
_unscanned = 0


@contextmanager
def collector_paused() -> Iterator[None]:
    """A build makes many objects and frees few, so the collector would only scan them over and over.

    Afterwards they go straight to its oldest generation. It does not count them there, so one full collection is made
    up for once many have piled up, which frees the models that were dropped meanwhile.
    """
    global _unscanned
    if not gc.isenabled():
        yield
        return
    if _unscanned > _MOST_UNSCANNED:
        _unscanned = 0
        gc.collect()
    gc.disable()
    try:
        yield
    finally:
        made = gc.get_count()[0]
        if made > 50_000 and not gc.get_freeze_count():
            _unscanned += made
            gc.freeze()
            gc.unfreeze()
        gc.enable()
