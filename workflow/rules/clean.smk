rule clean:
    input:
        f"{RESULTS}/dumps/{{dump}}/read",
    output:
        directory(f"{RESULTS}/dumps/{{dump}}/clean"),
    log:
        f"{LOGS}/clean/{{dump}}.log",
    priority: 1
    resources:
        mem_mb=memory(8),
    params:
        name=dump_name,
        lang=plan.config.lang,
        settings=fixed(plan.settings("clean")),
    message:
        "Cleaning {params.name}"
    shell:
        '"$APE_PYTHON" -P -m ape.stages clean'
        " --pairs {input:q} --name={params.name:q} --lang {params.lang}"
        " --settings {params.settings:q} --out {output:q} --log {log:q}"


rule clean_monolingual:
    input:
        text_inputs,
    output:
        directory(f"{RESULTS}/monolingual/{{dump}}/clean"),
    log:
        f"{LOGS}/clean_monolingual/{{dump}}.log",
    priority: 1
    resources:
        mem_mb=memory(8),
    params:
        name=text_name,
        content=text_content,
        lang=plan.config.lang,
        settings=fixed(plan.settings("clean")),
    message:
        "Cleaning {params.name}"
    shell:
        '"$APE_PYTHON" -P -m ape.stages clean_monolingual'
        " --text={params.name:q} --lang {params.lang}"
        " --settings {params.settings:q} --out {output:q} --log {log:q}"


rule split:
    input:
        cleaned=plan.per_dump("clean", basis=True),
        dev=plan.given_set("dev"),
        test=plan.given_set("test"),
    output:
        directory(f"{RESULTS}/split"),
    log:
        f"{LOGS}/split.log",
    localrule: True
    resources:
        mem_mb=memory(3),
    params:
        names=fixed([plan.dumps[dump].corpus for dump in plan.basis]),
        lang=plan.config.lang,
        basis=basis,
    message:
        "Setting dev and test apart"
    shell:
        '"$APE_PYTHON" -P -m ape.stages split'
        " --cleaned {input.cleaned:q} --names {params.names:q}"
        " --dev {input.dev:q} --test {input.test:q} --basis {params.basis:q}"
        " --lang {params.lang} --out {output:q} --log {log:q}"


rule partition:
    input:
        cleaned=plan.per_dump("clean"),
        dev=plan.given_set("dev"),
        test=plan.given_set("test"),
        split=f"{RESULTS}/split",
    output:
        directory(f"{RESULTS}/partition"),
    log:
        f"{LOGS}/partition.log",
    resources:
        mem_mb=memory(6),
    params:
        names=fixed(list(plan.names.values())),
        contents=dump_contents,
    message:
        "Listing the dropped pairs"
    shell:
        '"$APE_PYTHON" -P -m ape.stages partition'
        " --cleaned {input.cleaned:q} --names {params.names:q}"
        " --contents {params.contents} --dev {input.dev:q} --test {input.test:q}"
        " --split {input.split:q} --out {output:q} --log {log:q}"
