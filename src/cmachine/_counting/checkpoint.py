"""Finished remainders on disk, one file for each modulus. docs/long-runs.md gives the format.

A file states a fact about the class, whatever model or kernel found it, so it never goes stale.
"""

import hashlib
import json
import os
import re
from collections.abc import Sequence
from pathlib import Path

from cmachine._patterns.basis import Basis, spell_class
from cmachine._runtime.errors import InputError
from cmachine._runtime.files import check_writable, write_atomically

_VERSION = 1
_SUFFIX = ".checkpoint"
_HEADER = re.compile(rb"cmachine checkpoint ([0-9]{1,9}) sha256 ([0-9a-f]{64})")
_LONGEST_NAME = 200


class Checkpoint:
    """The folder of one class and one n. Opening it checks every file, and changes none."""

    def __init__(self, folder: str | os.PathLike[str], basis: Basis, n: int) -> None:
        if not os.fspath(folder):
            raise InputError("the name of the checkpoint folder is empty")
        self._folder, self._basis, self._n = Path(folder), basis, n
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            names = sorted(name for name in os.listdir(folder) if name.endswith(_SUFFIX))
        except OSError as error:
            cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
            raise InputError(f"cannot use {folder} as a checkpoint folder: {cause}") from None
        self._paths = {self._read(self._folder / name)[0]: self._folder / name for name in names}

    @property
    def moduli(self) -> list[int]:
        """Those that are finished, the largest first."""
        return sorted(self._paths, reverse=True)

    def load(self, modulus: int) -> list[int]:
        return self._read(self._paths[modulus])[1]

    def require_writable(self) -> None:
        check_writable(self._folder / _SUFFIX)

    def save(self, modulus: int, remainders: Sequence[int]) -> None:
        content = {
            "basis": self._basis,
            "n": self._n,
            "modulus": str(modulus),
            "remainders": list(map(str, remainders)),
        }
        body = f"{json.dumps(content)}\n".encode()
        digest = hashlib.sha256(body).hexdigest()
        # The digest in the name keeps a file from ever replacing one with other content.
        path = self._folder / f"{modulus}-{digest[:12]}{_SUFFIX}"
        try:
            write_atomically(path, [f"cmachine checkpoint {_VERSION} sha256 {digest}\n", body])
        except InputError as error:
            raise InputError(
                f"{error}. What was saved before is kept: mend this and run the same command"
            ) from None
        self._paths[modulus] = path

    def _read(self, path: Path) -> tuple[int, list[int]]:
        try:
            header, _, body = path.read_bytes().partition(b"\n")
        except OSError as error:
            raise InputError(f"cannot read the checkpoint {path}: {error.strerror}") from None
        if not (match := _HEADER.fullmatch(header)):
            raise _damaged(path, "its first line is not a checkpoint's")
        if int(match[1]) != _VERSION:
            raise InputError(
                f"the checkpoint {path} has format {int(match[1])}, and this release reads "
                f"format {_VERSION}; use the release that wrote it, or another folder"
            )
        if hashlib.sha256(body).hexdigest().encode() != match[2]:
            raise _damaged(path, "its checksum does not match")
        try:
            content = json.loads(body)
            basis = tuple(tuple(map(int, pattern)) for pattern in content["basis"])
            n, modulus = int(content["n"]), int(content["modulus"])
            remainders = list(map(int, content["remainders"]))
        except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
            raise _damaged(path, "its content is not a checkpoint's") from None
        if (basis, n) != (self._basis, self._n):
            raise InputError(
                f"the checkpoint {path} is for {spell_class(basis)[:_LONGEST_NAME]} with n = {n}, "
                f"not for {spell_class(self._basis)[:_LONGEST_NAME]} with n = {self._n}; "
                "give another folder"
            )
        if modulus < 2 or len(remainders) != n + 1 or not all(0 <= r < modulus for r in remainders):
            raise _damaged(path, "its remainders do not fit its n and modulus")
        return modulus, remainders


def _damaged(path: Path, cause: str) -> InputError:
    return InputError(
        f"the checkpoint {path} is damaged: {cause}. Move or delete that file, and the others "
        "will be used"
    )
