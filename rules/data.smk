from forebear.data.genotypes.check import steps as check


rule stand_in:
    """Simulate data in place of real ones, from stated parameters and a seed of their own."""
    input:
        step("stand_in/{data}"),
    output:
        "{study}/stand-in/{data}.json",
        "{study}/stand-in/{data}.alleles.json",
    log:
        "{study}/logs/stand_in/{data}.log",
    # It is quick, and every analysis waits for it.
    priority: 15
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(1500),
        runtime=per_attempt(30),
    params:
        job=job("scripts/data/stand_in.py"),
    shell:
        command()


rule data_check:
    """Check whether a file's genotypes are fit for the models, as `forebear check` does."""
    input:
        step("data_check"),
    output:
        "{study}/data-check/ladders.json",
        expand("{{study}}/data-check/{name}.tsv", name=check.TABLES),
    log:
        "{study}/logs/data_check.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(1500),
        runtime=per_attempt(30),
    params:
        job=job("scripts/data/data_check.py"),
    shell:
        command()


rule plot_data_check:
    """Draw the ladder of allele sizes at each locus."""
    input:
        step("plot_data_check/{figure}"),
    output:
        figure_files(),
    log:
        "{study}/logs/plot/{figure}.log",
    wildcard_constraints:
        study=RUN.planned_by("plot_data_check", "figures"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job("scripts/data/plot_data_check.py"),
        caption=caption,
    shell:
        command()
