rule experiment:
    """Simulate from a model, with no data, and tabulate the outcome beside the theory."""
    input:
        inputs_of("experiment/{analysis}"),
    output:
        "{study}/tables/{analysis}.tsv",
    log:
        "{study}/logs/experiment/{analysis}.log",
    wildcard_constraints:
        study=RUN.planned_by("experiment", "tables"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(3000),
        runtime=per_attempt(120),
    params:
        job=job("scripts/experiments/experiment.py"),
    shell:
        command()


rule newick:
    """Write a table of simulated genealogies as Newick trees."""
    input:
        inputs_of("newick/{analysis}"),
    output:
        "{study}/trees/{analysis}.nwk",
    log:
        "{study}/logs/newick/{analysis}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job("scripts/experiments/newick.py"),
    shell:
        command()


rule plot_experiment:
    """Draw the table of a simulation experiment."""
    input:
        inputs_of("plot_experiment/{figure}"),
    output:
        figure_files(),
    log:
        "{study}/logs/plot/{figure}.log",
    wildcard_constraints:
        study=RUN.planned_by("plot_experiment", "figures"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job("scripts/experiments/plot_experiment.py"),
        caption=caption,
    shell:
        command()
