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
        '"$APE_PYTHON" -P -m ape.stages clean.clean'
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
        '"$APE_PYTHON" -P -m ape.stages clean.clean_monolingual'
        " --text={params.name:q} --lang {params.lang}"
        " --settings {params.settings:q} --out {output:q} --log {log:q}"
