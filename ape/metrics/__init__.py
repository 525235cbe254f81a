"""Additive statistics for BLEU, TER, chrF and METEOR, and significance tests."""
