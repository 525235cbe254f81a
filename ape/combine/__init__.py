"""System combination: minimum Bayes risk and confusion networks."""
