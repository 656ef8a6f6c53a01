"""Python values as the TOML of a case."""

import hashlib
import io
import json
import os
import re
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse

from ._errors import InputError

# A larger array goes into a file, which keeps the case and its messages readable.
MOST_INLINE = 100


def key_of(name: object) -> str:
    text = str(name)
    return text if re.fullmatch(r"[A-Za-z0-9_-]+", text) else _quoted(text)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _located(key: str, text: str) -> str:
    """Text such as "model.mat:K" names a file from the current folder."""
    if key.rpartition(".")[2] in ("results", "file", "extends"):
        return str(Path(text).absolute())
    file = text.split(":")[0]
    names_file = ("." in file or "/" in file) and os.path.exists(file)  # noqa: PTH110
    return str(Path(file).absolute()) + text[len(file) :] if names_file else text


class Writer:
    """Puts large arrays into `folder`, under the hash of their content, or else inline."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder

    def case(self, tables: Mapping[str, Any], path: str = "") -> str:
        """A line for each value, under its dotted key, so that their order is kept."""
        lines = []
        for name, value in tables.items():
            key = path + key_of(name)
            if (
                isinstance(value, Mapping)
                and value
                and not re.match(r"(sweep|variant\..*)\.", path)
            ):
                lines.append(self.case(value, key + "."))
            elif value is not None:
                lines.append(f"{key} = {self.value(key, value)}\n")
        return "".join(lines)

    def value(self, key: str, value: Any) -> str:
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, bool):
            return "true" if value else "false"
        if isinstance(value, int | float):
            return repr(value)
        if isinstance(value, str):
            return _quoted(value if key == "title" else _located(key, value))
        if isinstance(value, os.PathLike):
            return _quoted(str(Path(value).absolute()))
        if isinstance(value, Mapping):
            pairs = [(name, own) for name, own in value.items() if own is not None]
            return (
                "{"
                + ", ".join(f"{key_of(k)} = {self.value(f'{key}.{k}', v)}" for k, v in pairs)
                + "}"
            )
        if isinstance(value, list | tuple | range):
            return "[" + ", ".join(self.value(key, item) for item in value) + "]"
        return self._array(key, value)

    def _array(self, key: str, value: Any) -> str:
        is_sparse = scipy.sparse.issparse(value)
        array: Any = value if is_sparse else np.asarray(value)
        if array.dtype.kind not in "iuf" or array.ndim > 2:
            raise InputError(
                "Case",
                f"{key} is of type {type(value).__name__}, {array.ndim}-d, of {array.dtype}.",
                "Give real numbers, as a vector or a matrix.",
            )
        if self._folder is None or np.prod(array.shape) <= MOST_INLINE:
            return self.value(key, (array.toarray() if is_sparse else array).tolist())
        buffer = io.BytesIO()
        if is_sparse:
            matrix = scipy.sparse.csc_matrix(array, dtype=float, copy=True)
            matrix.sum_duplicates()
            scipy.sparse.save_npz(buffer, matrix, compressed=False)
        else:
            np.save(buffer, array)
        name = hashlib.sha256(buffer.getbuffer()).hexdigest()[:24]
        path = self._folder.absolute() / (name + (".npz" if is_sparse else ".npy"))
        if not path.exists():
            # Other ranks may be writing the same file.
            path.parent.mkdir(parents=True, exist_ok=True)
            partial = path.with_name(f".{uuid.uuid4().hex}")
            partial.write_bytes(buffer.getbuffer())
            partial.replace(path)
        return _quoted(str(path))
