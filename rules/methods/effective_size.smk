rule effective_size:
    """Recent effective size, from linkage disequilibrium or from drift between samples."""
    input:
        step("effective_size/{analysis}"),
    output:
        "{study}/effective-size/{analysis}/estimates.json",
        "{study}/effective-size/{analysis}/findings.json",
        "{study}/effective-size/{analysis}/details.tsv",
    log:
        "{study}/logs/effective_size/{analysis}.log",
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        command()


rule effective_sizes:
    """Those estimates beside the sizes that the coalescent methods give."""
    input:
        step("effective_sizes"),
    output:
        "{study}/effective-sizes.tsv",
    log:
        "{study}/logs/effective_sizes.log",
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        command()
