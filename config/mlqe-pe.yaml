# MLQE-PE (Fomicheva et al. 2020, CC0): English-German neural MT of Wikipedia, post-edited by people.
lang: de
source_lang: en
results: results/mlqe-pe
download:
  base_url: https://raw.githubusercontent.com/sheffieldnlp/mlqe-pe/2a670a1140416cf80507b5a829659383c878feb8/data/post-editing
  train:
    archive: train/en-de-train.tar.gz
    sha256: 219cdfd4e1d89d47e6136651af5136e3942ee93b4c9c44354b232baa18c75731
  dev:
    archive: dev/en-de-dev.tar.gz
    sha256: 7ca5e97c00e9733ba97aa70ca03c1ac9840ececcc4a09900262027912d432c4c
  test:
    archive: test/en-de-test.tar.gz
    sha256: 78d136444c9e50c189c35dc898c4b9580ccd057121bc3349cb3df5f56a943457
