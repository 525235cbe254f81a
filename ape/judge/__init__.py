"""Human evaluation: blind polls, productivity, and tuning to reusable judgments (RYPT)."""
