# config/README.md explains the keys. Their defaults stand in the dataclasses that
# ape/workflow/config.py names. `format` marks the values that hold paths.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  corpus: &corpora
    type: array
    items: {type: string, format: corpus, minLength: 1}
  dev: *corpora
  test: *corpora
  lang: &language
    type: string
    format: language
    pattern: ^[A-Za-z]{2,3}([-_][A-Za-z0-9]{2,8})*$
    description: a language code such as de or pt-BR
  source_lang:
    <<: *language
    type: [string, "null"]
  mt_command: {type: [string, "null"]}
  alt_engines:
    type: array
    items: {type: string}
  monolingual:
    type: array
    items: &path {type: string, format: path, minLength: 1}
  glossary: &optional_path {type: [string, "null"], format: path}
  results: *path
  model: *optional_path
  seed: {type: integer, minimum: 0, maximum: 2147483647}
  shards: {type: integer, minimum: 1, maximum: 1000}
  rebuild: {type: boolean}
  compare_a1: {type: boolean}
  join:
    type: array
    items:
      type: object
      additionalProperties: false
      required: [dev, test]
      properties: {dev: *path, test: *path}

  download:
    type: object
    additionalProperties: false
    required: [base_url, train]
    properties:
      base_url: {type: string, pattern: "^https?://", description: an http or https address}
      train: &archive
        type: object
        additionalProperties: false
        required: [archive, sha256]
        properties:
          archive: {type: string}
          sha256: {type: string, pattern: "^[0-9a-f]{64}$", description: 64 hexadecimal digits}
      dev: *archive
      test: *archive

  clean:
    type: object
    additionalProperties: false
    properties:
      max_tokens: {type: integer, minimum: 1, maximum: 500}
      max_length_deviation: {type: [number, "null"], minimum: 0}
      language: {type: boolean}

  align:
    type: object
    additionalProperties: false
    properties:
      aligner: {enum: [hybrid, fast_align, giza, agreement, symmetrised, ter, meteor]}
      a1: {enum: [fast_align, giza]}
      enlarge: {type: boolean}
      thesaurus: *optional_path

  language_model:
    type: object
    additionalProperties: false
    properties:
      order: {type: integer, minimum: 2, maximum: 6}

  rules:
    type: object
    additionalProperties: false
    properties:
      max_phrase_length: {type: integer, minimum: 1, maximum: 10}
      use_source: {type: boolean}

  search:
    type: object
    additionalProperties: false
    properties:
      beam: {type: integer, minimum: 1, maximum: 10000}
      distortion_limit: {type: integer, minimum: 0, maximum: 32}
      edit_features: {type: boolean}
      class_lm: {type: boolean}
      kenlm: *optional_path

  tuning:
    type: object
    additionalProperties: false
    properties:
      optimiser: {enum: [risk, mert, mira]}
      metric: {enum: [bleu, ter, mix]}
      rounds: {type: integer, minimum: 0, maximum: 100}

  gate:
    type: object
    additionalProperties: false
    properties:
      max_segments: {type: integer, minimum: 0}

  neural:
    type: object
    additionalProperties: false
    properties:
      enabled: {type: boolean}
      model: {type: string, format: folder or name, minLength: 1}
      layers: {type: integer, minimum: 1}
      epochs: {type: integer, minimum: 1, maximum: 100}
      max_segments: {type: integer, minimum: 1}
