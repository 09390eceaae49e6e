"""What every kind of curve offers."""

from dataclasses import dataclass
from typing import Protocol

from ..arrays import Floats, Indices


class Curve(Protocol):
    """A chain of spans. The first three coordinates are space; any more ride along."""

    @property
    def closed(self) -> bool: ...

    @property
    def spans(self) -> int: ...

    @property
    def corners(self) -> Indices:
        """The spans that begin with a kink. The ends of an open curve do not count."""

    def sample(self, levels: int) -> Floats:
        """2 ** levels points a span, and the last point of an open curve."""

    def transformed(self, matrix: Floats) -> "Curve": ...


class BoundedCurve(Curve, Protocol):
    """A curve that can prove where it is."""

    def error_bound(self, levels: int) -> float:
        """No point of `sample(levels)`, as a polyline, is further than this from the curve."""

    def hulls(self) -> "Hulls": ...

    def transformed(self, matrix: Floats) -> "BoundedCurve": ...

    def snapped(self) -> "BoundedCurve":
        """The same curve, with samples that lie exactly on it."""


@dataclass(frozen=True)
class Hulls:
    """Each span lies within its margin of the convex hull of its four points."""

    points: Floats  # (span, 4, d)
    margins: Floats  # (span,)


def sample_count(curve: Curve, levels: int) -> int:
    return (curve.spans << levels) + (not curve.closed)
