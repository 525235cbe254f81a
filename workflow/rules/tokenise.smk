rule tokenise:
    input:
        cleaned=f"{RESULTS}/dumps/{{dump}}/clean",
        split=f"{RESULTS}/split",
    output:
        directory(f"{RESULTS}/dumps/{{dump}}/tokens/{{shard}}of{{shards}}"),
    log:
        f"{LOGS}/tokenise/{{dump}}.{{shard}}of{{shards}}.log",
    threads: THREADS
    resources:
        mem_mb=memory(10),
    params:
        name=dump_name,
    message:
        "Tokenising {params.name}"
    shell:
        '"$APE_PYTHON" -P -m ape.stages tokenise.tokenise'
        " --cleaned {input.cleaned:q} --split {input.split:q}"
        " --shard {wildcards.shard} --shards {wildcards.shards}"
        " --threads {threads} --out {output:q} --log {log:q}"


rule tokenise_monolingual:
    input:
        cleaned=f"{RESULTS}/monolingual/{{dump}}/clean",
        split=f"{RESULTS}/split",
    output:
        directory(f"{RESULTS}/monolingual/{{dump}}/tokens/{{shard}}of{{shards}}"),
    log:
        f"{LOGS}/tokenise_monolingual/{{dump}}.{{shard}}of{{shards}}.log",
    threads: THREADS
    resources:
        mem_mb=memory(10),
    params:
        name=text_name,
    message:
        "Tokenising {params.name}"
    shell:
        '"$APE_PYTHON" -P -m ape.stages tokenise.tokenise_monolingual'
        " --cleaned {input.cleaned:q} --split {input.split:q}"
        " --shard {wildcards.shard} --shards {wildcards.shards}"
        " --threads {threads} --out {output:q} --log {log:q}"
