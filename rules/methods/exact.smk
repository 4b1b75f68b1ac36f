rule exact:
    """Sample the posterior of a model whose likelihood can be computed exactly."""
    input:
        inputs_of("exact/{analysis}"),
    output:
        "{study}/posteriors/{analysis}.exact.parquet",
    log:
        "{study}/logs/exact/{analysis}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(1500),
        runtime=per_attempt(60),
    params:
        job=job("scripts/exact/exact.py"),
    shell:
        command()
