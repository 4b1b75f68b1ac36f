rule recombination:
    """The recombination rate of each sequence locus, by composite likelihood."""
    input:
        step("recombination/{analysis}"),
    output:
        "{study}/recombination/{analysis}/estimates.json",
        "{study}/recombination/{analysis}/findings.json",
        "{study}/recombination/{analysis}/details.tsv",
    log:
        "{study}/logs/recombination/{analysis}.log",
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        command()
