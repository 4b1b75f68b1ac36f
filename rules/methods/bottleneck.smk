from forebear.methods.bottleneck.settings import TABLES


rule bottleneck:
    """Test each population for the excess of gene diversity that a recent decline leaves."""
    input:
        inputs_of("bottleneck/{analysis}"),
    output:
        "{study}/bottleneck/{analysis}/result.json",
        expand("{{study}}/bottleneck/{{analysis}}/{name}.tsv", name=TABLES),
    log:
        "{study}/logs/bottleneck/{analysis}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(2000),
        runtime=per_attempt(120),
    params:
        job=job("scripts/bottleneck/bottleneck.py"),
    shell:
        command()


rule bottleneck_power:
    """Simulate changes of size, and tabulate the excess of gene diversity or the tests' power."""
    input:
        inputs_of("bottleneck_power/{analysis}"),
    output:
        "{study}/tables/{analysis}.tsv",
    log:
        "{study}/logs/bottleneck_power/{analysis}.log",
    wildcard_constraints:
        study=RUN.planned_by("bottleneck_power", "tables"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(3000),
        runtime=per_attempt(120),
    params:
        job=job("scripts/bottleneck/bottleneck_power.py"),
    shell:
        command()


rule plot_bottleneck:
    """Draw the bottleneck tests of real populations, or their behaviour in simulations."""
    input:
        inputs_of("plot_bottleneck/{figure}"),
    output:
        figure_files(),
    log:
        "{study}/logs/plot/{figure}.log",
    wildcard_constraints:
        study=RUN.planned_by("plot_bottleneck", "figures"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job("scripts/bottleneck/plot_bottleneck.py"),
        caption=caption,
    shell:
        command()
