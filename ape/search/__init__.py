"""The decoders and their features."""
