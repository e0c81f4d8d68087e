"""Running Python functions on PyTorch's own threads.

After each of its operations, PyTorch's OpenMP threads spin for milliseconds. Other threads would have to share the
cores with them, which can double the time of a training step.
"""

import ctypes
import multiprocessing
import os
from collections.abc import Callable, Iterable, Iterator

import torch

_Member = ctypes.CFUNCTYPE(None)


def _find_parallel() -> Callable[..., object] | None:
    """The call behind `#pragma omp parallel`, which GNU's, LLVM's and Intel's runtimes all have."""
    try:
        parallel = ctypes.CDLL(torch._C.__file__).GOMP_parallel
    except (AttributeError, OSError):
        return None
    parallel.argtypes, parallel.restype = (_Member, ctypes.c_void_p, ctypes.c_uint, ctypes.c_uint), None
    return parallel


_parallel, _owner = _find_parallel(), os.getpid()


def exists() -> bool:
    """A forked child would wait for its parent's threads for ever."""
    return _parallel is not None and os.getpid() == _owner and multiprocessing.parent_process() is None


def share(tasks: Iterable[Callable[[], None]], threads: int) -> None:
    """Runs the tasks, which release the interpreter's lock. Raises the error of the first one to have any."""
    queue, errors = iter(list(enumerate(tasks))), dict[int, BaseException]()

    def member() -> Iterator[None]:
        place = -1
        try:
            # Waiting here, it catches even a Ctrl-C that comes while the threads start.
            yield
            for place, task in queue:  # noqa: B007
                task()
                if errors:
                    return
        except BaseException as error:  # ctypes would print it and go on.
            errors[place] = error

    members = [member() for _ in range(threads)]
    for waiting in members:
        next(waiting, None)
    assert _parallel is not None
    _parallel(_Member(map(next, members, [None] * threads).__next__), None, threads, 0)
    if errors:
        raise errors[min(errors)]
