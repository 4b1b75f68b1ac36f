rule pilot:
    """Compile the model's kernels once, before the fan-out."""
    input:
        spec=RUN.spec("pilot/{scenario}"),
    output:
        "{study}/simulations/{scenario}/pilot.json",
    log:
        "{study}/logs/pilot/{scenario}.log",
    shell:
        command("pilot")


rule sample_prior:
    input:
        spec=RUN.spec("sample_prior/{scenario}"),
        pilot=rules.pilot.output,
    output:
        temp("{study}/simulations/{scenario}/prior/{start}-{stop}.parquet"),
    log:
        "{study}/logs/sample_prior/{scenario}/{start}-{stop}.log",
    shell:
        command("sample_prior", "--draws {wildcards.start} {wildcards.stop}")


rule simulate:
    input:
        spec=RUN.spec("simulate/{scenario}"),
        prior=rules.sample_prior.output,
    output:
        "{study}/simulations/{scenario}/shards/{start}-{stop}.parquet",
    log:
        "{study}/logs/simulate/{scenario}/{start}-{stop}.log",
    # Ahead of sampling more priors, so that their temporary files do not pile up.
    priority: 10
    shell:
        command("simulate", "--inputs {input.prior:q}")


rule merge:
    """The summary statistics of all shards, as one reference table."""
    input:
        spec=RUN.spec("merge/{scenario}"),
        shards=RUN.inputs("merge/{scenario}"),
    output:
        "{study}/simulations/{scenario}/statistics.parquet",
    log:
        "{study}/logs/merge/{scenario}.log",
    shell:
        command("merge")


rule reject:
    input:
        spec=RUN.spec("reject/{analysis}"),
        table=RUN.inputs("reject/{analysis}"),
    output:
        "{study}/posteriors/{analysis}.abc.parquet",
    log:
        "{study}/logs/reject/{analysis}.log",
    shell:
        command("reject", "--inputs {input.table:q}")
