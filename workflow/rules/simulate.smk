rule simulate:
    input:
        bundle=f"{RESULTS}/bundle/main",
        partition=f"{RESULTS}/partition",
    output:
        directory(f"{RESULTS}/simulate"),
    log:
        f"{LOGS}/simulate.log",
    threads: 2
    resources:
        mem_mb=memory(10),
    message:
        "Simulating post-editing on the test set"
    shell:
        '"$APE_PYTHON" -P -m ape.stages simulate.simulate'
        " --bundle {input.bundle:q} --partition {input.partition:q}"
        " --threads {threads} --out {output:q} --log {log:q}"
