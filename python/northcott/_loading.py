"""Loads the native module so that it binds to its own PARI, even where another is visible to the whole process."""

import ctypes
import importlib
import os
import sys


def _load() -> None:
    flags = sys.getdlopenflags()
    # Binding deeply would also bypass a preloaded allocator, so it is done only where it is needed.
    has_rival = hasattr(ctypes.CDLL(None), "pari_init_opts")
    sys.setdlopenflags(os.RTLD_NOW | os.RTLD_LOCAL | (getattr(os, "RTLD_DEEPBIND", 0) if has_rival else 0))
    try:
        importlib.import_module("northcott._native")
    finally:
        sys.setdlopenflags(flags)


_load()
