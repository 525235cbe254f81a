"""What stands between a user and the Snakefile: the configuration, the plan, the launcher."""

from pathlib import Path

_SHIPPED = Path(__file__).with_name("files")
# A copy inside a wheel, or else the checkout.
ROOT = _SHIPPED if _SHIPPED.is_dir() else Path(__file__).parents[2]
# Public: other workflows import it as a `module`.
SNAKEFILE = str(ROOT / "Snakefile")
# Public: the tutorial copies its files from here.
SAMPLES = str(ROOT / "data")
