"""The word aligners and their hybrid."""
