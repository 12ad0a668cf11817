"""Long rows as a grid. On tables this small, a pandas pivot takes longer than the fit that follows it."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishidx_core.aliases import Array


def gridded(values: ArrayLike, row_of: ArrayLike, rows: ArrayLike, column_of: ArrayLike, columns: ArrayLike) -> Array:
    """Shaped (rows, columns), with NaN where there is no value. Values with other labels are left out."""
    labels = pd.Index(rows), pd.Index(columns)
    down, across = labels[0].get_indexer(row_of), labels[1].get_indexer(column_of)
    grid, inside = np.full(tuple(map(len, labels)), np.nan), (down >= 0) & (across >= 0)
    grid[down[inside], across[inside]] = np.asarray(values, float)[inside]
    return grid
