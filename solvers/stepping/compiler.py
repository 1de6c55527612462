"""Compile C into shared libraries, cached by content in the user's cache folder."""

import contextlib
import functools
import hashlib
import itertools
import logging
import os
import platform
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

CACHE_BYTES = 256 * 2**20
# Without fused multiply-adds, compiled equations give the same bits as interpreted ones.
_FLAGS = ("-shared", "-fPIC", "-ffp-contract=off", "-fno-math-errno", "-w")
_SUFFIX = ".dll" if sys.platform == "win32" else ".so"
_reasons: set[str] = set()


def cache_folder() -> Path:
    chosen = os.environ.get("MARINICA_CACHE")
    if chosen:
        return Path(chosen)
    import platformdirs

    return platformdirs.user_cache_path("marinica")


def shared_library(source: str, optimisation: str, load: Callable[[str], T]) -> T | None:
    """The library for this source, loaded; None, with one warning, if it is not cached and cannot be compiled."""
    key = content_key(source, optimisation)
    return cached_library(key, load) or compile_library(key, source, optimisation, load)


def content_key(*parts: str) -> str:
    return hashlib.sha256("\0".join([*parts, *_FLAGS, sys.platform, platform.machine()]).encode()).hexdigest()[:32]


def cached_library(key: str, load: Callable[[str], T]) -> T | None:
    # The name ends in the file's own digest: loading a damaged library could crash the process, so check it first.
    for path in cache_folder().glob(f"{key}-*{_SUFFIX}"):
        with contextlib.suppress(OSError, RuntimeError):
            if path.stem == f"{key}-{_digest(path)}":
                os.utime(path)
                return load(str(path))
            path.unlink()
    return None


def compile_library(key: str, source: str, optimisation: str, load: Callable[[str], T]) -> T | None:
    compiler = _find_compiler()
    if compiler is None:
        _warn_once("no C compiler was found")
        return None
    try:
        return _compile_into(cache_folder(), key, source, [*compiler, *optimisation.split()], load)
    except (OSError, RuntimeError):
        pass  # the cache cannot be written, or its disk allows no libraries
    except subprocess.CalledProcessError as error:
        _warn_once(f"{compiler[0]} failed ({(error.stderr.strip().splitlines() or ['no message'])[-1]})")
        return None
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            return _compile_into(Path(folder), key, source, [*compiler, *optimisation.split()], load)
    except (OSError, RuntimeError, subprocess.CalledProcessError) as error:
        _warn_once(f"compiled code cannot be used ({error})")
        return None


def _compile_into(folder: Path, key: str, source: str, command: list[str], load: Callable[[str], T]) -> T:
    """Processes that compile the same source at once each rename a whole file into place, so none needs a lock."""
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    with tempfile.TemporaryDirectory(dir=folder, prefix="building-") as scratch:
        Path(scratch, "source.c").write_text(source, "utf-8")
        built = Path(scratch, "library" + _SUFFIX)
        arguments = [*command, *_FLAGS, "source.c", "-o", built.name, "-lm"]
        subprocess.run(arguments, cwd=scratch, check=True, capture_output=True, text=True)
        path = built.replace(folder / f"{key}-{_digest(built)}{_SUFFIX}")
    loaded = load(str(path))
    _evict(folder, keep=path)
    return loaded


def _evict(folder: Path, keep: Path) -> None:
    """Remove the libraries that were used longest ago, down to the cache's size."""
    found = []
    for path in folder.glob(f"{'?' * 32}-{'?' * 16}{_SUFFIX}"):
        with contextlib.suppress(OSError):
            found.append((path.stat(), path))
    size = 0
    for status, path in sorted(found, key=lambda entry: -entry[0].st_mtime):
        size += status.st_size
        if size > CACHE_BYTES and path != keep:
            with contextlib.suppress(OSError):
                path.unlink()


@functools.cache
def for_this_machine(optimisation: str) -> str:
    """The flags with wider vectors, where the processor is known to have them. They change no bit of a result."""
    with contextlib.suppress(OSError), Path("/proc/cpuinfo").open() as facts:
        if any(line.startswith("flags") and " avx2" in line for line in itertools.islice(facts, 40)):
            return f"{optimisation} -mavx2"
    return optimisation


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:16]


def _find_compiler() -> list[str] | None:
    chosen = shlex.split(os.environ.get("CC", ""), posix=sys.platform != "win32")
    candidates = [chosen] if chosen else [["cc"], ["gcc"], ["clang"]]
    return next((command for command in candidates if shutil.which(command[0])), None)


def _warn_once(reason: str) -> None:
    if not _reasons:
        notice = "marinica: %s, so models run interpreted: the same results, more slowly."
        logging.getLogger("marinica").warning(notice, reason)
    _reasons.add(reason)
