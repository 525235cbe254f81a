"""An automatic post-editor for machine translation."""
