"""The packages that the encoder needs, which ape does not install unless it is asked to."""

from importlib.util import find_spec

from ape.errors import ApeError

_TO_APPLY = ("onnxruntime", "tokenizers")
_TO_TRAIN = (*_TO_APPLY, "onnx", "torch", "transformers")


def check_can_train() -> None:
    _check("Training an encoder", _TO_TRAIN, "neural")


def check_can_apply() -> None:
    _check("This model has an encoder, which", _TO_APPLY, "neural-apply")


def _check(subject: str, packages: tuple[str, ...], extra: str) -> None:
    if missing := [name for name in packages if find_spec(name) is None]:
        raise ApeError(
            f"{subject} needs {', '.join(missing)}. Install ape-pipeline[{extra}]: in ape's "
            f"folder, run pip install '.[{extra}]'."
        )
