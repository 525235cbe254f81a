rule train_aligner:
    input:
        tokens=plan.per_shard("tokens", basis=True),
        thesaurus=user_files([plan.config.align.thesaurus]),
    output:
        directory(f"{RESULTS}/aligners/post-edit"),
    log:
        f"{LOGS}/train_aligner.log",
    threads: HALF_THE_THREADS
    resources:
        mem_mb=memory(20),
    params:
        settings=fixed(plan.settings("align")),
        thesaurus=content_of(plan.config.align.thesaurus),
    message:
        "Training the aligners"
    shell:
        '"$APE_PYTHON" -P -m ape.stages align.train_aligner'
        " --tokens {input.tokens:q} --settings {params.settings:q}"
        " --threads {threads} --out {output:q} --log {log:q}"


rule align:
    input:
        tokens=f"{RESULTS}/dumps/{{dump}}/tokens/{{shard}}of{{shards}}",
        aligner=f"{RESULTS}/aligners/post-edit",
    output:
        directory(f"{RESULTS}/dumps/{{dump}}/links/{{shard}}of{{shards}}"),
    log:
        f"{LOGS}/align/{{dump}}.{{shard}}of{{shards}}.log",
    threads: HALF_THE_THREADS
    resources:
        mem_mb=memory(10),
    params:
        name=dump_name,
    message:
        "Aligning {params.name}"
    shell:
        '"$APE_PYTHON" -P -m ape.stages align.align'
        " --tokens {input.tokens:q} --aligner {input.aligner:q}"
        " --threads {threads} --out {output:q} --log {log:q}"


rule train_source_aligner:
    input:
        plan.per_shard("tokens", basis=True),
    output:
        directory(f"{RESULTS}/aligners/source"),
    log:
        f"{LOGS}/train_source_aligner.log",
    threads: HALF_THE_THREADS
    resources:
        mem_mb=memory(20),
    message:
        "Training the aligner of the source"
    shell:
        '"$APE_PYTHON" -P -m ape.stages align.train_source_aligner'
        " --tokens {input:q}"
        " --threads {threads} --out {output:q} --log {log:q}"


rule align_source:
    input:
        tokens=f"{RESULTS}/dumps/{{dump}}/tokens/{{shard}}of{{shards}}",
        aligner=f"{RESULTS}/aligners/source",
    output:
        directory(f"{RESULTS}/dumps/{{dump}}/source-links/{{shard}}of{{shards}}"),
    log:
        f"{LOGS}/align_source/{{dump}}.{{shard}}of{{shards}}.log",
    threads: HALF_THE_THREADS
    resources:
        mem_mb=memory(10),
    params:
        name=dump_name,
    message:
        "Aligning the source of {params.name}"
    shell:
        '"$APE_PYTHON" -P -m ape.stages align.align_source'
        " --tokens {input.tokens:q} --name={params.name:q}"
        " --aligner {input.aligner:q} --threads {threads} --out {output:q} --log {log:q}"


rule gather:
    input:
        tokens=plan.per_shard("tokens"),
        links=plan.per_shard("links"),
        source_links=plan.per_shard("source-links") if plan.config.rules.use_source else [],
        monolingual=plan.in_shards(plan.per_text("tokens")),
        split=f"{RESULTS}/split",
        partition=f"{RESULTS}/partition",
    output:
        directory(f"{RESULTS}/corpus/{{links}}"),
    log:
        f"{LOGS}/gather/{{links}}.log",
    resources:
        mem_mb=memory(10),
    params:
        links_name=links_name,
        lang=plan.config.lang,
        source_lang=plan.config.source_lang or "",
    message:
        "Gathering the aligned corpus"
    shell:
        '"$APE_PYTHON" -P -m ape.stages align.gather'
        " --tokens {input.tokens:q} --links {input.links:q}"
        " --links-name {params.links_name} --source-links {input.source_links:q}"
        " --monolingual {input.monolingual:q} --split {input.split:q}"
        " --partition {input.partition:q} --lang {params.lang}"
        " --source-lang {params.source_lang} --out {output:q} --log {log:q}"
