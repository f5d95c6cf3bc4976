"""A backdrop, ready to be laid under a map."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Backdrop:
    rgba: NDArray[np.uint8]
    """Rows from the top × columns × red, green, blue and alpha. Relief alone is a veil, to be laid
    over the colours of land and sea. What neither covers is clear."""
    credits: tuple[str, ...]
    has_base_map: bool = False
    has_relief: bool = False
