"""Completing, revising and re-tuning with a translator at the keyboard."""
