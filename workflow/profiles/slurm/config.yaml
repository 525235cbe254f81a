# snakemake --profile workflow/profiles/slurm --config corpus=dumps/ lang=de shards=8
executor: slurm
jobs: 50
max-threads: 16
latency-wait: 60
rerun-incomplete: true
# Each attempt asks for more memory than the last.
retries: 2
default-resources:
  mem_mb: 2000
  runtime: 240
