"""What stands between a user and the Snakefile: the configuration, the plan, the launcher."""
