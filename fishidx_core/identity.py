"""Equality for frozen dataclasses that hold arrays or frames. Cached results are found by it."""

from dataclasses import fields
from functools import cached_property

import numpy as np
import pandas as pd


def _hashable(value: object) -> object:
    if isinstance(value, pd.DataFrame):
        return tuple(value.columns), _hashable(pd.util.hash_pandas_object(value, index=False).to_numpy())
    if isinstance(value, np.ndarray):
        return value.shape, value.dtype.str, value.tobytes()
    return tuple(value) if isinstance(value, list) else value


class EqualByValue:
    """Compares every field, so that a new one can't be forgotten. Declare the dataclass with eq=False."""

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        return tuple(_hashable(getattr(self, field.name)) for field in fields(self))  # type: ignore[arg-type]

    def __hash__(self) -> int:
        return hash(self._identity)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._identity == other._identity
