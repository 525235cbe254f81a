# The sample in data/. This file is read only when no other corpus is named.
# config/README.md lists all the keys.
corpus: data/train
dev: data/dev
test: data/test
lang: es
source_lang: en
results: results/sample
