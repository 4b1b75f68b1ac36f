from forebear.methods.check import jobs as check


rule data_check:
    """Check whether a file's genotypes are fit for the models, as `forebear check` does."""
    input:
        inputs_of("data_check"),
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
        job=job("scripts/check/data_check.py"),
    shell:
        command()


rule plot_data_check:
    """Draw the ladder of allele sizes at each locus."""
    input:
        inputs_of("plot_data_check/{figure}"),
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
        job=job("scripts/check/plot_data_check.py"),
        caption=caption,
    shell:
        command()
