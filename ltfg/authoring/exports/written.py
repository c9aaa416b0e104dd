from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple


class Written(NamedTuple):
    text: str
    warnings: Sequence[str]
    """Where it differs from the grammar."""
    beside: Mapping[str, str] = MappingProxyType({})
    """The files that go with it, by what follows its own stem in their names."""
