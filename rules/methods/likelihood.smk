rule design:
    """A Latin hypercube, or points near the top of the surface so far."""
    input:
        step("design/{analysis}/{round}"),
    output:
        "{study}/likelihood/{analysis}/round-{round}/design.json",
    log:
        "{study}/logs/design/{analysis}/{round}.log",
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        command()


rule evaluate:
    input:
        step("evaluate/{analysis}/{round}/{shard}"),
    output:
        "{study}/likelihood/{analysis}/round-{round}/shard-{shard}.json",
    log:
        "{study}/logs/evaluate/{analysis}/{round}-{shard}.log",
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        command()


rule fit:
    input:
        step("fit/{analysis}"),
    output:
        "{study}/likelihood/{analysis}/fit.json",
        "{study}/likelihood/{analysis}/points.tsv",
    log:
        "{study}/logs/fit/{analysis}.log",
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        command()


rule ages:
    """Of a gene tree's root and mutations, at the maximum."""
    input:
        step("ages/{analysis}"),
    output:
        "{study}/likelihood/{analysis}/ages.tsv",
    log:
        "{study}/logs/ages/{analysis}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        command()


rule ratios:
    input:
        step("ratios"),
    output:
        "{study}/likelihood-ratios.tsv",
    log:
        "{study}/logs/ratios.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        command()
