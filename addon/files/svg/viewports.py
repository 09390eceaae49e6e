"""Fitting a viewBox into its viewport."""

import re

import numpy as np
import svgelements

from ....core.arrays import Floats
from .document import Style
from .styles import length_of

_SHARES = {"min": 0.0, "mid": 0.5, "max": 1.0}


def view_box_of(style: Style) -> Floats | None:
    """x, y, width and height."""
    numbers = np.array(re.findall(svgelements.PATTERN_FLOAT, style.get("viewBox", "")), float)
    return numbers if len(numbers) == 4 and numbers[2:].min() > 0 else None


def page_size(style: Style) -> Floats | None:
    """In pixels. A side that is not given follows the viewBox, as a browser's picture does."""
    box = view_box_of(style)
    size = np.array([length_of(style.get(name), 0) for name in ("width", "height")], float)
    if size.min() > 0:
        return size
    if box is None:
        return None
    return box[2:] * ((size / box[2:]).max() if size.max() > 0 else 1)


def fitted(style: Style, size: Floats) -> Floats:
    """From the user space inside a viewport of that size to the space of its corner."""
    matrix, box = np.eye(3), view_box_of(style)
    if box is None:
        return matrix
    words = style.get("preserveAspectRatio", "").lower()
    scales, shares = size / box[2:], np.full(2, 0.5, float)
    if "none" not in words:
        scales[:] = scales.max() if "slice" in words else scales.min()
    if found := re.search(r"x(min|mid|max)y(min|mid|max)", words):
        shares = np.array([_SHARES[own] for own in found.groups()])
    matrix[:2, :2], matrix[:2, 2] = (
        np.diag(scales),
        shares * (size - scales * box[2:]) - scales * box[:2],
    )
    return matrix


def translation(x: float, y: float) -> Floats:
    return np.array([[1, 0, x], [0, 1, y], [0, 0, 1]], float)
