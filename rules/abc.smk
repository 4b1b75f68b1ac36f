FIRST_ROUND = 2


def shards_of(found):
    return RUN.plans[found.study].shards[f"{found.scenario}/{found.table}"]


def needed_shards(found):
    """All of them; or, when going on until enough are accepted, as many as the rounds ask for."""
    shards = shards_of(found).paths
    if not shards_of(found).in_rounds:
        return shards
    made, wanted = 0, min(FIRST_ROUND, len(shards))
    while made < wanted:
        verdict = checkpoints.count_accepted.get(**found, stop=wanted).output[0]
        made, wanted = wanted, int(Path(verdict).read_text())
    return shards[:made]


def last_shard(wildcards, input):
    """Thousands of paths would not fit on a command line; the spec lists the ones before it."""
    return input.shards[-1] if isinstance(input.shards, list) else input.shards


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
        settings=RUN.inputs("simulate/{scenario}"),
    output:
        "{study}/simulations/{scenario}/shards/{start}-{stop}.parquet",
    log:
        "{study}/logs/simulate/{scenario}/{start}-{stop}.log",
    # Ahead of sampling more priors, so that their temporary files do not pile up.
    priority: 10
    shell:
        command("simulate", "--inputs {input.prior:q}")


checkpoint count_accepted:
    """After a round of shards, decide whether enough were accepted or how many more to run."""
    input:
        spec=RUN.spec("count_accepted/{scenario}/{table}"),
        settings=RUN.inputs("count_accepted/{scenario}/{table}"),
        shards=lambda found: shards_of(found).paths[: int(found.stop)],
    output:
        "{study}/simulations/{scenario}/rounds/{table}/{stop}.txt",
    log:
        "{study}/logs/count_accepted/{scenario}/{table}/{stop}.log",
    params:
        last=last_shard,
    shell:
        command("count_accepted", "--inputs {params.last:q}")


rule merge:
    """The summary statistics of all shards, as one reference table."""
    input:
        spec=RUN.spec("merge/{scenario}/{table}"),
        shards=needed_shards,
    output:
        "{study}/simulations/{scenario}/{table}.parquet",
    log:
        "{study}/logs/merge/{scenario}/{table}.log",
    params:
        last=last_shard,
    shell:
        command("merge", "--inputs {params.last:q}")


rule reject:
    input:
        spec=RUN.spec("reject/{analysis}"),
        table=RUN.inputs("reject/{analysis}"),
    output:
        "{study}/posteriors/{analysis}.abc.parquet",
    log:
        "{study}/logs/reject/{analysis}.log",
    shell:
        command("reject")
