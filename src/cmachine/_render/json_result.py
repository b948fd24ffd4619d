"""The JSON form of a result. Users store it, so it says which version of the keys it has."""

import json
from collections.abc import Mapping
from typing import Any

# Adding a key keeps the version. Changing what one means does not.
_VERSION = 1


def as_json(content: Mapping[str, Any]) -> str:
    return json.dumps({"version": _VERSION, **content})


def json_opening(head: Mapping[str, Any], key: str) -> str:
    """The object as far as the opening bracket of a last list, which the caller streams."""
    return as_json({**head, key: []}).removesuffix("]}")
