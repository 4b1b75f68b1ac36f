rule propose:
    """Where the next round of ABC-SMC looks, at what tolerance, and with how many simulations."""
    input:
        inputs_of("propose/{analysis}/{round}"),
    output:
        "{study}/smc/{analysis}/round-{round}/proposal.json",
    log:
        "{study}/logs/propose/{analysis}/{round}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(3000),
        runtime=per_attempt(30),
    params:
        job=job("scripts/abc/propose.py"),
    shell:
        command()


rule simulate_round:
    """Simulate one shard of an ABC-SMC round, and keep the draws within its tolerance."""
    input:
        inputs_of("simulate_round/{analysis}/{round}/{shard}"),
    output:
        "{study}/smc/{analysis}/round-{round}/shard-{shard}.parquet",
    log:
        "{study}/logs/simulate_round/{analysis}/{round}/{shard}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(1500),
        runtime=per_attempt(240),
    params:
        job=job("scripts/abc/simulate_round.py"),
    shell:
        command()


rule weigh:
    """Join all rounds of ABC-SMC into one weighted posterior sample."""
    input:
        inputs_of("weigh/{analysis}"),
    output:
        "{study}/posteriors/{analysis}.abc-smc.parquet",
        "{study}/smc/{analysis}/rounds.tsv",
    log:
        "{study}/logs/weigh/{analysis}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(3000),
        runtime=per_attempt(30),
    params:
        job=job("scripts/abc/weigh.py"),
    shell:
        command()
