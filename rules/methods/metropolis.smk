rule metropolis:
    """Sample a posterior by the Metropolis or the Metropolis-Hastings algorithm."""
    input:
        inputs_of("metropolis/{analysis}"),
    output:
        "{study}/posteriors/{analysis}.{method,metropolis(-hastings)?}.parquet",
    log:
        "{study}/logs/{method}/{analysis}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(1500),
        runtime=per_attempt(60),
    params:
        job=job("scripts/metropolis/metropolis.py"),
    shell:
        command()
