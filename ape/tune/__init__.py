"""Optimisers for the decoders' weights."""
