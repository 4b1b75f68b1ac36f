from forebear.methods.assignment import findings


rule assign:
    """Assign each individual to its likeliest source, and test it against resampled residents."""
    input:
        inputs_of("assign/{analysis}"),
    output:
        "{study}/assignment/{analysis}/estimates.json",
        "{study}/assignment/{analysis}/findings.json",
        expand(
            "{{study}}/assignment/{{analysis}}/{name}.tsv",
            name=[*findings.TABLES, "singled-out", "notes"],
        ),
    log:
        "{study}/logs/assign/{analysis}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(2000),
        runtime=per_attempt(60),
    params:
        job=job("scripts/assignment/assign.py"),
    shell:
        command()


rule plot_assignment:
    """Draw how well each individual fits each population."""
    input:
        inputs_of("plot_assignment/{figure}"),
    output:
        figure_files(),
    log:
        "{study}/logs/plot/{figure}.log",
    wildcard_constraints:
        study=RUN.planned_by("plot_assignment", "figures"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job("scripts/assignment/plot_assignment.py"),
        caption=caption,
    shell:
        command()
