"""Writing files without losing any, and finding the companion's own."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..reading.errors import InputError

OVERVIEW = "00_overview.ipynb"
_PACKAGE = Path(__file__).resolve().parents[1]


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise InputError(f"It cannot be written: {error.strerror}.", file=str(path)) from None


def replace_file(path: Path, text: str) -> None:
    """The file is either as it was or whole, whenever the program is stopped."""
    partial = path.parent / f".{path.name}.{os.getpid()}.partial"
    with writing(path):
        try:
            partial.write_text(text, encoding="utf-8", newline="\n")
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)


def create_file(path: Path, data: bytes) -> None:
    with writing(path), path.open("xb") as file:
        file.write(data)


def require_distinct(output: Path, source: Path) -> None:
    if output.exists() and source.exists() and output.samefile(source):
        raise InputError("This is the paper file itself. Give the output another name.", file=str(output))


def bundled() -> Path:
    """The folder that holds notebooks/ and data/: the checkout, or their copy inside a wheel."""
    return _PACKAGE / "companion" if (_PACKAGE / "companion").is_dir() else _PACKAGE.parent


def companion() -> Path:
    """The current folder if it holds a copy of the companion, and otherwise the bundled one."""
    return Path.cwd() if Path("notebooks", OVERVIEW).is_file() and Path("data").is_dir() else bundled()
