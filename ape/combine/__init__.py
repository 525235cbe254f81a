"""System combination and the edit gate."""
