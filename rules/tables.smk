rule posterior:
    """Tabulate the estimates and the diagnostics of every analysis of a study."""
    input:
        inputs_of("posterior"),
    output:
        report(
            "{study}/estimates.tsv",
            caption="captions/estimates.rst",
            category="{study}",
            labels={"item": "estimates"},
        ),
        "{study}/diagnostics.tsv",
    log:
        "{study}/logs/posterior.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job("scripts/tables/posterior.py"),
    shell:
        command()


rule mse:
    """Tabulate each posterior's estimates and their squared errors against the true values."""
    input:
        inputs_of("mse"),
    output:
        "{study}/mse.tsv",
    log:
        "{study}/logs/mse.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job("scripts/tables/mse.py"),
    shell:
        command()


rule compare:
    """Set each published number beside ours, and judge whether they agree."""
    input:
        inputs_of("compare"),
    output:
        "{study}/comparison.tsv",
    log:
        "{study}/logs/compare.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job("scripts/tables/compare.py"),
    shell:
        command()


rule sweep:
    """Tabulate every estimate of a sweep, and their bias, MSE and coverage over replicates."""
    input:
        inputs_of("sweep"),
    output:
        "{study}/sweep.tsv",
        "{study}/sweep-scores.tsv",
        "{study}/sweep-mse.tsv",
    log:
        "{study}/logs/sweep.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(3000),
        runtime=per_attempt(60),
    params:
        job=job("scripts/tables/sweep.py"),
    shell:
        command()
