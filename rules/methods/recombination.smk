rule recombination:
    """Estimate the recombination rate of each sequence locus by composite likelihood."""
    input:
        inputs_of("recombination/{analysis}"),
    output:
        "{study}/recombination/{analysis}/estimates.json",
        "{study}/recombination/{analysis}/findings.json",
        "{study}/recombination/{analysis}/details.tsv",
    log:
        "{study}/logs/recombination/{analysis}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(2000),
        runtime=per_attempt(120),
    params:
        job=job("scripts/recombination/recombination.py"),
    shell:
        command()


rule plot_recombination:
    """Draw the composite likelihood of each locus's recombination rate."""
    input:
        inputs_of("plot_recombination/{figure}"),
    output:
        figure_files(),
    log:
        "{study}/logs/plot/{figure}.log",
    wildcard_constraints:
        study=RUN.planned_by("plot_recombination", "figures"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job("scripts/recombination/plot_recombination.py"),
        caption=caption,
    shell:
        command()
