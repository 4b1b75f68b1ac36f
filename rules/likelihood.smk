rule design:
    """A Latin hypercube, or points near the top of the surface so far."""
    input:
        spec=RUN.spec("design/{analysis}/{round}"),
        needs=RUN.inputs("design/{analysis}/{round}"),
    output:
        "{study}/likelihood/{analysis}/round-{round}/places.json",
    log:
        "{study}/logs/design/{analysis}/{round}.log",
    shell:
        command("design")


rule evaluate:
    input:
        spec=RUN.spec("evaluate/{analysis}/{round}/{shard}"),
        needs=RUN.inputs("evaluate/{analysis}/{round}/{shard}"),
    output:
        "{study}/likelihood/{analysis}/round-{round}/shard-{shard}.json",
    log:
        "{study}/logs/evaluate/{analysis}/{round}-{shard}.log",
    shell:
        command("evaluate")


rule fit:
    input:
        spec=RUN.spec("fit/{analysis}"),
        needs=RUN.inputs("fit/{analysis}"),
    output:
        "{study}/likelihood/{analysis}/fit.json",
        "{study}/likelihood/{analysis}/points.tsv",
    log:
        "{study}/logs/fit/{analysis}.log",
    shell:
        command("fit")


rule moments:
    input:
        spec=RUN.spec("moments/{analysis}"),
        needs=RUN.inputs("moments/{analysis}"),
    output:
        "{study}/likelihood/{analysis}/moments.json",
    log:
        "{study}/logs/moments/{analysis}.log",
    shell:
        command("moments")


rule ratios:
    input:
        spec=RUN.spec("ratios"),
        needs=RUN.inputs("ratios"),
    output:
        "{study}/likelihood-ratios.tsv",
    log:
        "{study}/logs/ratios.log",
    shell:
        command("ratios")
