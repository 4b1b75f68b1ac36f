rule prior:
    """Store the first draws of the prior, which are those that ABC would simulate from."""
    input:
        inputs_of("prior/{analysis}"),
    output:
        "{study}/posteriors/{analysis}.prior.parquet",
    log:
        "{study}/logs/prior/{analysis}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(1500),
        runtime=per_attempt(30),
    params:
        job=job("scripts/prior/prior.py"),
    shell:
        command()
