rule chain:
    """Its checkpoint lies beside its output, undeclared, so that it outlives a rerun."""
    input:
        step("chain/{analysis}/{number}"),
    output:
        "{study}/mcmc/{analysis}/chain-{number}.parquet",
    log:
        "{study}/logs/chain/{analysis}/{number}.log",
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        command()


rule judge_chains:
    """Whether the chains have converged, and if not, how long they are to be."""
    input:
        step("judge_chains/{analysis}/{round}"),
    output:
        "{study}/mcmc/{analysis}/round-{round}/length.json",
    log:
        "{study}/logs/judge_chains/{analysis}/{round}.log",
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        command()


rule extend_chain:
    input:
        step("extend_chain/{analysis}/{round}/{number}"),
    output:
        "{study}/mcmc/{analysis}/round-{round}/chain-{number}.parquet",
    log:
        "{study}/logs/extend_chain/{analysis}/{round}/{number}.log",
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        command()


rule gather_chains:
    input:
        step("gather_chains/{analysis}"),
    output:
        "{study}/posteriors/{analysis}.mcmc.parquet",
        "{study}/tables/{analysis}.chains.tsv",
    log:
        "{study}/logs/gather_chains/{analysis}.log",
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        command()


rule try_long_steps:
    """Whether the data allow the single steps that the model assumes."""
    input:
        step("try_long_steps/{analysis}"),
    output:
        "{study}/mcmc/{analysis}/long-steps.json",
    log:
        "{study}/logs/try_long_steps/{analysis}.log",
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        command()


rule compare_nested:
    input:
        step("compare_nested/{analysis}"),
    output:
        "{study}/tables/{analysis}.nested.tsv",
    log:
        "{study}/logs/compare_nested/{analysis}.log",
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        command()
