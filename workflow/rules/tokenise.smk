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
        '"$APE_PYTHON" -P -m ape.stages tokenise'
        " --cleaned {input.cleaned:q} --split {input.split:q}"
        " --shard {wildcards.shard} --shards {wildcards.shards}"
        " --threads {threads} --out {output:q} --log {log:q}"


rule monolingual:
    input:
        text=text_inputs,
        split=f"{RESULTS}/split",
    output:
        directory(f"{RESULTS}/monolingual/{{dump}}"),
    log:
        f"{LOGS}/monolingual/{{dump}}.log",
    priority: 1
    threads: THREADS
    resources:
        mem_mb=memory(10),
    params:
        name=text_name,
        content=text_content,
        lang=plan.config.lang,
        settings=fixed(plan.settings("clean")),
    message:
        "Cleaning and tokenising {params.name}"
    shell:
        '"$APE_PYTHON" -P -m ape.stages monolingual'
        " --text={params.name:q} --lang {params.lang}"
        " --settings {params.settings:q} --split {input.split:q}"
        " --threads {threads} --out {output:q} --log {log:q}"
