"""Clients of MT engines: a command, LibreTranslate, DeepL, or an OpenAI-compatible chat API."""
