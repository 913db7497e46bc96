"""Writing users' files: atomically, and never over something that they did not offer."""

import os
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path

from rlsproof.core.errors import InputError


def require_writable(paths: Iterable[Path], *, force: bool = False) -> None:
    """Refuse paths that cannot or may not be written. Call it before long work, to fail early."""
    for path in paths:
        try:
            if path.is_dir():
                raise InputError(f"{path} is a folder; give a file name")
            if path.exists() and not path.is_file():
                raise InputError(f"{path} is not a regular file; give another name")
            if os.path.lexists(path) and not force:
                raise InputError(f"{path} exists; choose another name, or overwrite with --force")
            folder = next(parent for parent in path.absolute().parents if parent.exists())
        except OSError as error:
            raise InputError(f"cannot write {path}: {error.strerror}") from None
        if not folder.is_dir():
            raise InputError(f"cannot write {path}: {folder} is not a folder")


def write_files(contents: Mapping[Path, str | bytes], *, force: bool = False) -> None:
    """Write each file whole. None is put in place until all have been written beside their place.

    Text is stored as UTF-8 with its line ends unchanged, so it is the same on every platform.
    """
    require_writable(contents, force=force)
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            draft = path.with_name(f".{uuid.uuid4().hex}.part")
            with draft.open("xb") as file:
                drafts[path] = draft
                file.write(content.encode() if isinstance(content, str) else content)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
