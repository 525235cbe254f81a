"""Boosted regression trees: trained by LightGBM, stored as flat arrays, evaluated natively."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ape._native import gate as native
from ape.arrays import Arrays
from ape.gate.evidence import Features

_NUMBERS = ("roots", "depths", "features", "children")


@dataclass(frozen=True, eq=False)
class Trees:
    # The features, by the numbers that the nodes give them.
    names: tuple[str, ...]
    nodes: Arrays

    @classmethod
    def of(cls, names: Sequence[str], tree_info: list[dict[str, Any]]) -> "Trees":
        return cls(tuple(names), _flattened(tree_info))

    @classmethod
    def stored(cls, prefix: str, arrays: Arrays, names: Sequence[str]) -> "Trees":
        nodes = {part: arrays[f"{prefix}.{part}"] for part in (*_NUMBERS, "values")}
        return cls(tuple(names), nodes)

    def arrays(self, prefix: str) -> Arrays:
        return {f"{prefix}.{part}": array for part, array in self.nodes.items()}

    def predict(self, features: Features) -> NDArray[np.float32]:
        if not len(features.values) or not len(self.nodes["roots"]):
            return np.zeros(len(features.values), np.float32)
        roots, depths, used, children, values = self.nodes.values()
        rows = features.named(self.names)
        return native.predict(roots, depths, used, children, values, rows, len(self.names))

    def splits(self) -> dict[str, int]:
        """How many nodes ask about each feature."""
        is_inner = self.nodes["children"][0::2] != self.nodes["children"][1::2]
        counts = np.bincount(self.nodes["features"][is_inner], minlength=len(self.names))
        return dict(zip(self.names, counts.tolist(), strict=True))


def _flattened(tree_info: list[dict[str, Any]]) -> Arrays:
    """From `Booster.dump_model()`, for a model without missing values or categories."""
    roots, depths, features, children = (list[int]() for _ in _NUMBERS)
    values: list[float] = []

    def add(node: dict[str, Any]) -> int:
        """Appends the node and all below it, and returns its height."""
        number = len(values)
        features.append(node.get("split_feature", 0))
        children.extend([number, number])
        if "leaf_value" in node:
            values.append(node["leaf_value"])
            return 0
        # Features are single-precision, so rounding a threshold down keeps every comparison.
        threshold = np.float32(node["threshold"])
        rounded_up = float(threshold) > node["threshold"]
        values.append(
            float(np.nextafter(threshold, np.float32(-np.inf)) if rounded_up else threshold)
        )
        heights = []
        for side, child in enumerate((node["left_child"], node["right_child"])):
            children[2 * number + side] = len(values)
            heights.append(add(child))
        return 1 + max(heights)

    for tree in tree_info:
        roots.append(len(values))
        depths.append(add(tree["tree_structure"]))
    numbers = zip(_NUMBERS, (roots, depths, features, children), strict=True)
    arrays: Arrays = {part: np.array(column, np.uint32) for part, column in numbers}
    return arrays | {"values": np.array(values, np.float32)}
