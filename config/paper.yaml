# The settings of Pal, Naskar and van Genabith (COLING 2016). Without a corpus it runs on the sample:
#   snakemake --cores 16 --configfile config/paper.yaml --config corpus=PREFIX lang=de
results: results/paper
compare_a1: true
align:
  aligner: hybrid
  a1: giza
  enlarge: true
language_model:
  order: 5
rules:
  max_phrase_length: 7
  use_source: false
search:
  distortion_limit: 6
  edit_features: false
  class_lm: false
tuning:
  optimiser: mert
  metric: bleu
# The paper has no gate, so little time goes into that.
gate:
  max_segments: 2000
