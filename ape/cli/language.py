"""The check of a `--lang` that only chooses a stemmer."""

import warnings

from ape.errors import ApeWarning


def checked_language(lang: str | None) -> str | None:
    from ape.metrics.stems import doubt_about_code

    if lang and (doubt := doubt_about_code(lang)):
        warnings.warn(f"{doubt} Words are not stemmed.", ApeWarning, stacklevel=1)
    return lang
