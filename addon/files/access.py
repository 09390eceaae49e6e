"""Getting at a file, with errors that name it."""

import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...core.errors import InputError


def folded(name: str) -> str:
    """For comparing names in any letter case, and with accents composed or, as on macOS, not."""
    return unicodedata.normalize("NFC", name).casefold()


def check_exists(path: Path) -> None:
    if not path.exists():
        # On Windows a backslash before a closing quote keeps the quote open.
        hint = ": leave out the backslash before the closing quote" if '"' in str(path) else ""
        raise InputError(f"'{path}' does not exist{hint}")


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """An error in here that speaks of "It" is made to name the file."""
    check_exists(path)
    if path.is_dir():
        raise InputError(f"'{path}' is a folder")
    if not path.stat().st_size:
        raise InputError(f"'{path}' is empty")
    try:
        yield
    except InputError as error:
        if (text := str(error)).startswith("'"):
            raise
        raise InputError(
            f"'{path}'{text[2:]}" if text.startswith("It ") else f"'{path}': {text}"
        ) from error
    except OSError as error:
        raise InputError(f"'{path}' cannot be read: {error.strerror}") from error
    except RuntimeError as error:
        lines = [
            line for line in str(error).splitlines() if line and not line.startswith("Location")
        ]
        raise InputError(f"'{path}' cannot be read: {lines[-1].removeprefix('Error: ')}") from error
