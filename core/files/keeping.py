"""Values as compact text that can be kept with a result. Reading builds only the classes that the reader names."""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from datetime import datetime
from typing import Any

import numpy as np

from ..errors import InputError
from ..language import tr

_MOST_BYTES = 2**30


def packed(value: object) -> str:
    """Of numbers, texts, dates, arrays, sequences, mappings, and dataclasses and named tuples of those."""
    numbers = bytearray()
    outline = json.dumps(_plain(value, numbers), separators=(",", ":")).encode()
    return base64.b64encode(zlib.compress(outline + b"\0" + numbers, 1)).decode()


def unpacked(text: str, kinds: Iterable[type]) -> Any:
    try:
        outline, _, numbers = zlib.decompressobj().decompress(base64.b64decode(text), _MOST_BYTES).partition(b"\0")
        return _built(json.loads(outline), numbers, {kind.__name__: kind for kind in kinds})
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError, zlib.error) as error:
        raise InputError(
            tr("What this layer keeps of its run is damaged, or from another version of Sismo. Make the layer again.")
        ) from error


def _plain(value: Any, numbers: bytearray) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, np.ndarray):
        start = len(numbers)
        numbers += value.tobytes()
        return {"array": [value.dtype.str, value.shape, start, value.size]}
    if isinstance(value, datetime):
        return {"datetime": value.isoformat()}
    if is_dataclass(value) or hasattr(value, "_fields"):
        # Fields that do not compare are callbacks and caches.
        names = getattr(value, "_fields", None) or [each.name for each in fields(value) if each.init and each.compare]
        return {type(value).__name__: {name: _plain(getattr(value, name), numbers) for name in names}}
    if isinstance(value, Mapping):
        return {"dict": [[_plain(part, numbers) for part in item] for item in value.items()]}
    if isinstance(value, Sequence):
        items = [_plain(item, numbers) for item in value]
        return {"tuple": items} if isinstance(value, tuple) else items
    raise TypeError(type(value).__name__)


def _built(value: Any, numbers: bytes, kinds: Mapping[str, type]) -> Any:
    if isinstance(value, list):
        return [_built(item, numbers, kinds) for item in value]
    if not isinstance(value, dict):
        return value
    ((kind, content),) = value.items()
    if kind == "array":
        dtype, shape, start, size = content
        if np.dtype(dtype).kind not in "biuf":
            raise TypeError(dtype)
        return np.frombuffer(numbers, dtype, size, start).reshape(shape).copy() if size else np.empty(shape, dtype)
    if kind == "datetime":
        return datetime.fromisoformat(content)
    if kind in ("tuple", "dict"):
        return (tuple if kind == "tuple" else dict)(_built(content, numbers, kinds))
    return kinds[kind](**{name: _built(item, numbers, kinds) for name, item in content.items()})
