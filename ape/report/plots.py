"""Where to draw the lines, bars and ticks of a plot. The page's templates do the drawing."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

WIDTH, HEIGHT = 480, 250
LEFT, RIGHT, TOP, BOTTOM = 56, WIDTH - 24, 22, HEIGHT - 44

Point = tuple[float, float]


class Tick(NamedTuple):
    place: float
    label: str


@dataclass(frozen=True)
class Axis:
    """Maps values from `low` to `high` onto the places from `start` to `end`."""

    low: float
    high: float
    step: float
    start: float
    end: float

    @classmethod
    def around(
        cls, values: Sequence[float], start: float, end: float, least_step: float = 0.01
    ) -> "Axis":
        """About five steps of 1, 2 or 5 times a power of ten, which enclose the values."""
        low, high = min(values), max(values)
        rough = max((high - low) / 6, least_step)
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(size * power for size in (1, 2, 5, 10) if size * power >= rough * 0.999)
        first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
        return cls(first * step, max(last, first + 1) * step, step, start, end)

    def place(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low)
        return round(self.start + share * (self.end - self.start), 1)

    @property
    def ticks(self) -> list[Tick]:
        digits = max(0, -math.floor(math.log10(self.step) + 1e-9))
        count = round((self.high - self.low) / self.step)
        values = [self.low + k * self.step for k in range(count + 1)]
        return [Tick(self.place(value), f"{value:z,.{digits}f}") for value in values]


class LinePlot(NamedTuple):
    x: Axis
    y: Axis
    lines: Mapping[str, Sequence[Point]]


def line_plot(
    lines: Mapping[str, Sequence[Point]],
    x_includes: Sequence[float] = (),
    y_includes: Sequence[float] = (),
) -> LinePlot:
    """There must be a point. The x axis counts things, so its ticks are whole."""
    xs, ys = zip(*(point for points in lines.values() for point in points), strict=True)
    return LinePlot(
        Axis.around([*xs, *x_includes], LEFT, RIGHT, least_step=1),
        Axis.around([*ys, *y_includes], BOTTOM, TOP),
        lines,
    )
