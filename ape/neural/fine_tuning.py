"""The training loop. It leaves checkpoints, and a later run goes on from the last of them."""

import logging
import os
import time
from collections.abc import Sequence
from pathlib import Path
from pickle import UnpicklingError

import numpy as np
import torch
from numpy.typing import NDArray

from ape.neural.examples import TaggingExample, summed_loss
from ape.neural.network import Tagger

_log = logging.getLogger(__name__)
_BATCH = 16
# Batches of like length are cut from this many segments, so that little is padding.
_SORTED_TOGETHER = 50 * _BATCH
# The body's learning rate is this over its width.
_BODY_RATE, _HEAD_RATE = 0.06, 1e-3
_WARM_UP = 0.05
_SECONDS_BETWEEN_REPORTS, _SECONDS_BETWEEN_CHECKPOINTS = 30, 120


def fine_tune(
    tagger: Tagger, examples: Sequence[TaggingExample], epochs: int, seed: int, checkpoint: Path
) -> None:
    """`checkpoint` must be named after all that decides the result."""
    device = _best_device()
    network = tagger.network.to(device).train()
    body = list(network.body.parameters())
    heads = [value for name, value in network.named_parameters() if not name.startswith("body.")]
    rates = (_BODY_RATE / tagger.vectors.steps.shape[1], _HEAD_RATE)
    optimiser = torch.optim.AdamW([{"params": body}, {"params": heads}], fused=True)
    batches = _batches(examples, epochs, seed)
    first = _resume(checkpoint, network, optimiser)
    if first:
        _log.info("going on from step %d of %d", first, len(batches))
    started = reported = saved = time.monotonic()
    losses = []
    for step, rows in enumerate(batches[first:], first + 1):
        share = min(step / (_WARM_UP * len(batches)), 1 - (step - 1) / len(batches))
        for group, rate in zip(optimiser.param_groups, rates, strict=True):
            group["lr"] = rate * share
        with torch.autocast(device.type, torch.bfloat16, enabled=_has_bfloat16(device)):
            loss = summed_loss(tagger, [examples[row] for row in rows], device) / len(rows)
        torch.autograd.backward(loss)
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0, foreach=True)
        optimiser.step()
        optimiser.zero_grad()
        losses.append(loss.item())
        now = time.monotonic()
        if now - reported > _SECONDS_BETWEEN_REPORTS:
            minutes = (now - started) / (step - first) * (len(batches) - step) / 60
            _log.info(
                f"fine-tuning the encoder on the {'CPU' if device.type == 'cpu' else 'GPU'}: "
                f"{step / len(batches):.0%}, loss {np.mean(losses):.1f}, "
                f"about {np.ceil(minutes):.0f} min left"
            )
            reported, losses = now, []
        if now - saved > _SECONDS_BETWEEN_CHECKPOINTS or step == len(batches):
            _save(checkpoint, step, network, optimiser)
            saved = now
    network.cpu().eval()


def _best_device() -> torch.device:
    return torch.device("cuda" if torch.cuda.is_available() else "cpu")


def _has_bfloat16(device: torch.device) -> bool:
    """Where the hardware lacks it, it is emulated, and far slower than 32 bits."""
    if device.type == "cuda":
        return bool(torch.cuda.is_bf16_supported(including_emulation=False))
    return bool(torch.cpu._is_avx512_bf16_supported())


def _batches(examples: Sequence[TaggingExample], epochs: int, seed: int) -> list[NDArray[np.int64]]:
    random = np.random.default_rng(seed)
    lengths = np.array([len(example.input.pieces) for example in examples])
    batches = []
    for _ in range(epochs):
        order = random.permutation(len(examples))
        order = order[np.lexsort((lengths[order], np.arange(len(order)) // _SORTED_TOGETHER))]
        cut = np.split(order, range(_BATCH, len(order), _BATCH))
        batches += [cut[place] for place in random.permutation(len(cut))]
    return batches


def _save(
    path: Path, step: int, network: torch.nn.Module, optimiser: torch.optim.Optimizer
) -> None:
    aside = path.with_suffix(".partial")
    state = {"step": step, "network": network.state_dict(), "optimiser": optimiser.state_dict()}
    with aside.open("wb") as file:
        torch.save(state, file)
        file.flush()
        os.fsync(file.fileno())
    aside.replace(path)


def _resume(path: Path, network: torch.nn.Module, optimiser: torch.optim.Optimizer) -> int:
    """The number of steps that were done before."""
    try:
        state = torch.load(path, map_location="cpu", weights_only=True)
    except (OSError, EOFError, RuntimeError, UnpicklingError):
        return 0
    network.load_state_dict(state["network"])
    optimiser.load_state_dict(state["optimiser"])
    return int(state["step"])
