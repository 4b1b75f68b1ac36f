from forebear.jobs.kernels import slowness


rule compile:
    """Compile one set of kernels, so that the jobs which need it do not each do so."""
    input:
        inputs_of("compile/{kernel}"),
    output:
        RUN.path(".run/kernels/{kernel}.done"),
    log:
        RUN.path(".run/logs/compile/{kernel}.log"),
    wildcard_constraints:
        kernel=r"[\w.]+",
    # Before any other job, and the slowest first, so that no core is left to wait for it.
    priority: lambda wildcards: 20 + slowness(wildcards.kernel)
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(2000),
        runtime=per_attempt(15),
    params:
        job=job("scripts/kernels/compile.py"),
    shell:
        command()
