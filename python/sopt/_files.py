"""Reading point files."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from . import _arguments as check
from . import _native
from ._arguments import Doubles
from ._clouds import Cloud

Name = str | os.PathLike[str]
MOST_BYTES = 16 << 30
# A stream may never end.
MOST_STREAM_BYTES = 2 << 30


class Spelling(NamedTuple):
    columns: list[str]
    header: bool | None
    skip_invalid: bool
    separator: str | None
    decimal: str | None
    extension: str


def _read(
    name: Name,
    columns: str | Sequence[str] | None,
    header: bool | None,
    skip_invalid: bool,
    marks: tuple[str | None, str | None],
    is_cloud: bool,
) -> tuple[Doubles, Cloud]:
    if not isinstance(name, str | os.PathLike):
        raise ValueError(f"path must be the name of a file, not {type(name).__name__}")
    names = (
        [] if columns is None else [columns] if isinstance(columns, str) else check.items(columns, "columns", 1, 10**6)
    )
    if not all(isinstance(column, str) for column in names):
        raise ValueError('columns must hold names; give numbers, which count from 1, as text such as "2" or "2-9"')
    path, (separator, decimal) = Path(name), marks
    spelling = Spelling(
        names,
        None if header is None else bool(header),
        bool(skip_invalid),
        None if separator is None else check.choice(separator, "separator", (",", ";", "\t", " ", "|")),
        None if decimal is None else check.choice(decimal, "decimal", (".", ",")),
        Path(path.name.lower().removesuffix(".gz")).suffix[1:].encode(errors="replace").decode(),
    )
    with path.open("rb") as file:
        size, limit = os.fstat(file.fileno()).st_size, MOST_BYTES if path.is_file() else MOST_STREAM_BYTES
        content = b"" if size > limit else file.read(-1 if path.is_file() else limit + 1)
    if max(size, len(content)) > limit:
        raise ValueError(f"{str(path)!r} is longer than the limit of {limit >> 30} GiB; split or thin it")
    values, dimension, faces, (colours, intensities, normals), doubts = _native.read(
        content, repr(str(path)), spelling, is_cloud
    )
    for doubt in doubts:
        check.warn(doubt)
    points = values.reshape(-1, dimension)
    triples = (None if part is None or not part.size else part.reshape(-1, 3) for part in (faces, colours, normals))
    triangles, rgb, directions = triples
    return points, Cloud(points, triangles, rgb, intensities, directions)


def read_points(
    path: Name,
    *,
    columns: str | Sequence[str] | None = None,
    header: bool | None = None,
    skip_invalid: bool = False,
    separator: str | None = None,
    decimal: str | None = None,
) -> Doubles:
    """The points of a file that the command reads, of the shape (n, d). The content decides the format.

    A table or an array gives its numeric columns, and a cloud or a mesh its x, y and z, unless `columns` names others.
    Dates are seconds since 1970. `header`, `separator` and `decimal` are detected unless they are given.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "lab.csv").write_text("name;x;y\\nA;1,5;2\\nB;3;4\\n")
    ...     read_points(Path(folder, "lab.csv")).tolist()
    [[1.5, 2.0], [3.0, 4.0]]
    """
    return _read(path, columns, header, skip_invalid, (separator, decimal), False)[0]


def read_cloud(
    path: Name,
    *,
    columns: str | Sequence[str] | None = None,
    header: bool | None = None,
    skip_invalid: bool = False,
    separator: str | None = None,
    decimal: str | None = None,
) -> Cloud:
    """A file as `sopt register` reads it: its x, y and z, with any faces, colours, intensities and normals.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "floor.obj").write_text("v 0 0 0\\nv 4 0 0\\nv 0 4 0\\nf 1 2 3\\n")
    ...     read_cloud(Path(folder, "floor.obj"))
    Cloud(points=(3, 3), faces=(1, 3))
    """
    return _read(path, columns, header, skip_invalid, (separator, decimal), True)[1]
