"""Text files: read in whatever encoding they were saved, and written atomically."""

import os
import secrets
from pathlib import Path

from hydronet.errors import ModelError


def read_text(path: str | os.PathLike[str]) -> str:
    try:
        return Path(path).read_text("utf-8-sig")
    except OSError as error:
        raise ModelError(f"cannot be read: {error.strerror}. Check the path.") from None


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """Write UTF-8 so that the file is either as it was or complete."""
    target = Path(path).resolve()
    draft = target.with_name(f".{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("x", encoding="utf-8", newline="") as stream:
            stream.write(text)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    except OSError as error:
        raise ModelError(f"{path}: cannot be written: {error.strerror}. Choose another path.") from None
    finally:
        if draft.exists():
            draft.unlink()
