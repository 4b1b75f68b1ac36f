rule moments:
    """Estimate the migration rate from Fst and from Rst."""
    input:
        inputs_of("moments/{analysis}"),
    output:
        "{study}/likelihood/{analysis}/moments.json",
    log:
        "{study}/logs/moments/{analysis}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(1500),
        runtime=per_attempt(30),
    params:
        job=job("scripts/moments/moments.py"),
    shell:
        command()
