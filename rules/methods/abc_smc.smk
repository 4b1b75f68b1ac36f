rule propose:
    """Where the next round of ABC-SMC looks, at what tolerance, and with how many simulations."""
    input:
        step("propose/{analysis}/{round}"),
    output:
        "{study}/smc/{analysis}/round-{round}/proposal.json",
    log:
        "{study}/logs/propose/{analysis}/{round}.log",
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        command()


rule simulate_round:
    input:
        step("simulate_round/{analysis}/{round}/{shard}"),
    output:
        "{study}/smc/{analysis}/round-{round}/shard-{shard}.parquet",
    log:
        "{study}/logs/simulate_round/{analysis}/{round}/{shard}.log",
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        command()


rule weigh:
    """All rounds as one weighted sample."""
    input:
        step("weigh/{analysis}"),
    output:
        "{study}/posteriors/{analysis}.abc-smc.parquet",
        "{study}/smc/{analysis}/rounds.tsv",
    log:
        "{study}/logs/weigh/{analysis}.log",
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        command()
