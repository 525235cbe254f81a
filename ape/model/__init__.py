"""The stored model."""

# Names the dumps. It also marks a folder as a model, which a run may replace.
PROVENANCE = "training.json"
