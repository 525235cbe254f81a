"""The files that software, documents and subtitles are translated in."""
