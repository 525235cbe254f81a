"""The edit gate: propose, weigh evidence, judge, choose, check."""
