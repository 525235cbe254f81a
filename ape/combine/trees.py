"""Boosted regression trees: trained by LightGBM, stored as flat arrays, evaluated natively."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ape._native import combine as native
from ape.arrays import Arrays

_NUMBERS = ("roots", "depths", "features", "children")


def flatten(name: str, booster_dump: dict[str, Any]) -> Arrays:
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

    for tree in booster_dump["tree_info"]:
        roots.append(len(values))
        depths.append(add(tree["tree_structure"]))
    numbers = zip(_NUMBERS, (roots, depths, features, children), strict=True)
    arrays: Arrays = {f"{name}.{part}": np.array(column, np.uint32) for part, column in numbers}
    return arrays | {f"{name}.values": np.array(values, np.float32)}


def predict(name: str, arrays: Arrays, rows: NDArray[np.float32]) -> NDArray[np.float32]:
    if not len(rows):
        return np.zeros(0, np.float32)
    roots, depths, features, children = (arrays[f"{name}.{part}"] for part in _NUMBERS)
    return native.predict(
        roots, depths, features, children, arrays[f"{name}.values"], rows, rows.shape[1]
    )
