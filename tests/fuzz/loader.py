"""Damages a model, repairs its checksums and corrects with it: `-m fuzz.loader SECONDS SEED`.

The only acceptable outcomes are corrections, or an ApeError that names the model.
"""

import faulthandler
import hashlib
import io
import itertools
import json
import sys
import tempfile
import time
import warnings
from collections import Counter
from pathlib import Path
from random import Random

import numpy as np
import zstandard
from awkward_text import assert_edits_give_the_text
from small_models import sample, train

from ape import ApeError, PostEditor
from ape.model import store

NONSENSE = [None, -1, 0, 2**31 - 1, 2**70, 1e300, float("nan"), "", "x", [], [[1]], {}, True]
PAIRS = sample("dev")[:20] + sample("train")[:10]


def damaged_array(content, random):
    array = np.load(io.BytesIO(content))
    flat = array.reshape(-1).view(f"u{array.itemsize}")
    generator, top = np.random.default_rng(random.getrandbits(32)), np.iinfo(flat.dtype).max
    share = random.choice([0.001, 0.02, 0.3, 1])
    places = generator.integers(0, max(len(flat), 1), int(share * len(flat)) + bool(len(flat)))
    match random.randrange(10):
        case 0 | 1:
            flat[places] = generator.integers(0, top, len(places), flat.dtype)
        case 2 | 3:
            flat[places] = random.choice([0, 1, top // 2, top // 2 + 1, top - 2, top - 1, top])
        case 4 | 5:
            flat[places] ^= flat.dtype.type(1 << random.randrange(8 * flat.itemsize))
        case 6:
            flat[places] = flat[generator.permutation(places)]
        case 7:
            array = array[: random.choice([0, 1, len(array) // 2, len(array) - 1])]
        case 8:
            kind = random.choice(["u1", "i4", ">u4", "u8", "f8", "S2", "?"])
            array = random.choice([array.astype(kind), array[None], array.T, array.sum()])
        case 9:
            at = random.randrange(80)
            return content[:at] + random.randbytes(1) + content[at + 1 :]
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def damaged_json(value, random):
    if not isinstance(value, dict | list) or not value or random.random() < 0.1:
        return random.choice(NONSENSE)
    keys = list(value) if isinstance(value, dict) else range(len(value))
    for key in random.sample(keys, len(keys) // 20 + 1):
        value[key] = damaged_json(value[key], random)
    if random.random() < 0.1:
        del value[random.choice(keys)]
    return value


def repair_listing(path):
    manifest, content = store.read_manifest(path.parent), path.read_bytes()
    digest = hashlib.sha256(content).hexdigest()
    manifest["files"][path.name] = {"bytes": len(content), "sha256": digest}
    replace(path.parent / store.MANIFEST, json.dumps(manifest).encode())


def replace(path, content):
    """Not in place, since an earlier editor may still have the file mapped."""
    path.unlink()
    path.write_bytes(content)


def use(model, random):
    options = random.choice([{}, {"min_confidence": 0.1}, {"system": "combined"}])
    editor, pairs = PostEditor.load(model, threads=1, **options), random.sample(PAIRS, 4)
    sources = [pair.source if random.random() < 0.8 else "" for pair in pairs]
    for correction in editor.correct_many([pair.mt for pair in pairs], sources):
        assert_edits_give_the_text(correction)
        for edit in correction.edits[:1]:
            editor.examples(correction, edit)
    if random.random() < 0.2:
        entries = [editor.learn(*pair[:3]) for pair in pairs[:2]]
        try:
            editor.correct(pairs[0].mt + " .", pairs[0].source)
        finally:
            for entry in entries:
                editor.withdraw(entry)


def fuzz(model, seeds):
    whole, outcomes = {path: path.read_bytes() for path in sorted(model.iterdir())}, Counter()
    manifest = model / store.MANIFEST
    for seed in seeds:
        random = Random(seed)
        paths = set(random.choices([*whole, *[manifest] * 5], k=random.choice([1, 1, 2])))
        try:
            with warnings.catch_warnings(action="ignore"):
                for path in sorted(paths - {manifest}):
                    if path.suffix == ".npy":
                        replace(path, damaged_array(whole[path], random))
                    elif path.suffix == ".zst":
                        damaged = damaged_array(zstandard.decompress(whole[path]), random)
                        replace(path, zstandard.compress(damaged))
                    else:
                        replace(path, _damaged_document(path, random))
                    repair_listing(path)
                if manifest in paths:
                    replace(manifest, _damaged_document(manifest, random))
                use(model, random)
            outcomes["corrected"] += 1
        except ApeError as error:
            assert str(model) in str(error), f"seed {seed}"
            outcomes["refused"] += 1
        except Exception as error:
            error.add_note(f"seed {seed} damaged {sorted(path.name for path in paths)}")
            raise
        for path in {*paths, manifest}:
            replace(path, whole[path])
    return outcomes


def _damaged_document(path, random):
    return json.dumps(damaged_json(json.loads(path.read_bytes()), random)).encode()


def _seeds_for(seconds, first, record):
    """Keeps the seed on disk and watches the clock, since a crash or a hang raises nothing."""
    end = time.process_time() + seconds
    for seed in itertools.takewhile(lambda _: time.process_time() < end, itertools.count(first)):
        record.write_text(f"{seed}\n")
        faulthandler.dump_traceback_later(30, exit=True)
        yield seed
    faulthandler.cancel_dump_traceback_later()


if __name__ == "__main__":
    # ASan sees a read past the end of a heap block, but not past the end of a mapped file.
    mapped = store.load_array
    store.load_array = lambda path: mapped(path).copy(order="K")
    with tempfile.TemporaryDirectory(prefix="ape-fuzz-") as folder:
        model, record = train(Path(folder), sample("train")[:120], rounds=1), Path(folder, "seed")
        print(f"After a crash, {record} has the seed that caused it.", flush=True)
        print(dict(fuzz(model, _seeds_for(float(sys.argv[1]), int(sys.argv[2]), record))))
