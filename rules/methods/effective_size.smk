rule effective_size:
    """Estimate recent effective size from linkage disequilibrium, or from drift between samples."""
    input:
        inputs_of("effective_size/{analysis}"),
    output:
        "{study}/effective-size/{analysis}/estimates.json",
        "{study}/effective-size/{analysis}/findings.json",
        "{study}/effective-size/{analysis}/details.tsv",
    log:
        "{study}/logs/effective_size/{analysis}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(2000),
        runtime=per_attempt(60),
    params:
        job=job("scripts/effective_size/effective_size.py"),
    shell:
        command()


rule effective_sizes:
    """Set the recent effective sizes beside those that the coalescent methods give."""
    input:
        inputs_of("effective_sizes"),
    output:
        "{study}/effective-sizes.tsv",
    log:
        "{study}/logs/effective_sizes.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(1500),
        runtime=per_attempt(30),
    params:
        job=job("scripts/effective_size/effective_sizes.py"),
    shell:
        command()


rule plot_effective_size:
    """Draw the recent effective sizes, alone or beside those of the coalescent methods."""
    input:
        inputs_of("plot_effective_size/{figure}"),
    output:
        figure_files(),
    log:
        "{study}/logs/plot/{figure}.log",
    wildcard_constraints:
        study=RUN.planned_by("plot_effective_size", "figures"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job("scripts/effective_size/plot_effective_size.py"),
        caption=caption,
    shell:
        command()
