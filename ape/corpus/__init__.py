"""Reading and writing users' files; cleaning and splitting a corpus."""
