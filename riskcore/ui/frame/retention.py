"""Taking a visitor's claims out of the server's memory once they are done with them."""

import gc
import sys
import threading
import weakref

_due = threading.Event()
_watched: "weakref.WeakSet[object]" = weakref.WeakSet()


def forget_claims() -> None:
    """Empty the caches that visitors share, which hold tables made from claims files.

    A cache cannot drop single entries, so other visitors solve their present model once more.
    """
    for name, module in list(sys.modules.items()):
        for item in list(vars(module).values()) if name.startswith("riskcore") else ():
            if hasattr(item, "cache_info") and item.cache_info().maxsize:
                item.cache_clear()
    _due.set()  # a run that is under way may yet put something back


def forget_after(holder: object) -> None:
    """See that the caches are emptied once nothing refers to `holder` any more."""
    if holder not in _watched:
        _watched.add(holder)
        weakref.finalize(holder, _due.set)


def sweep() -> None:
    """Free what ended visits have left. The server calls this at intervals."""
    gc.collect()
    if _due.is_set():
        forget_claims()
        _due.clear()
        gc.collect()


def forget_soon() -> None:
    """Have the next sweep empty the caches."""
    _due.set()
