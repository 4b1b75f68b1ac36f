from forebear.methods.assignment import findings


rule assign:
    """Each individual's likeliest source, and tests against resampled residents."""
    input:
        step("assign/{analysis}"),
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
    params:
        job=job,
    shell:
        command()
