rule stand_in:
    """Simulate data in place of real ones, from stated parameters and a seed of their own."""
    input:
        inputs_of("stand_in/{data}"),
    output:
        "{study}/stand-in/{data}.json",
        "{study}/stand-in/{data}.alleles.json",
    log:
        "{study}/logs/stand_in/{data}.log",
    # It is quick, and every analysis waits for it.
    priority: 15
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(1500),
        runtime=per_attempt(30),
    params:
        job=job("scripts/data/stand_in.py"),
    shell:
        command()
