rule metropolis:
    input:
        spec=RUN.spec("metropolis/{analysis}"),
        data=RUN.inputs("metropolis/{analysis}"),
    output:
        "{study}/posteriors/{analysis}.{method,metropolis(-hastings)?}.parquet",
    log:
        "{study}/logs/{method}/{analysis}.log",
    shell:
        command("metropolis")
