rule download:
    output:
        multiext(f"{RESULTS}/download/{{part}}/corpus", ".src", ".mt", ".pe"),
    log:
        f"{LOGS}/download/{{part}}.log",
    localrule: True
    params:
        url=archive_url,
        sha256=archive_sum,
        folder=subpath(output[0], parent=True),
    message:
        "Downloading {params.url}"
    shell:
        '"$APE_PYTHON" -P -m ape.stages read.download'
        " --url {params.url:q} --sha256 {params.sha256}"
        " --out {params.folder:q} --log {log:q}"


rule read:
    input:
        corpus_inputs,
    output:
        directory(f"{RESULTS}/dumps/{{dump}}/read"),
    log:
        f"{LOGS}/read/{{dump}}.log",
    # Whatever can find bad input comes before any training.
    priority: 1
    resources:
        mem_mb=memory(8),
    params:
        corpora=corpus_names,
        contents=corpus_contents,
        options=read_options,
        alt_engines=fixed(plan.config.alt_engines),
        # Another version of ape may store its work differently, so it starts over.
        version=VERSION,
    message:
        "Reading {params.corpora}"
    shell:
        '"$APE_PYTHON" -P -m ape.stages read.read'
        " --corpora {params.corpora:q} --options {params.options:q}"
        " --alt-engines {params.alt_engines:q} --out {output:q} --log {log:q}"


use rule read as read_given with:
    output:
        directory(f"{RESULTS}/given/{{part}}"),
    log:
        f"{LOGS}/read/{{part}}.log",
    resources:
        mem_mb=memory(0),
