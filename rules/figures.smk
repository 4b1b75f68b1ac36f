rule plot:
    input:
        spec=RUN.spec("plot/{figure}"),
        shown=RUN.inputs("plot/{figure}"),
    output:
        multiext("{study}/figures/{figure}", ".png", ".pdf"),
    log:
        "{study}/logs/plot/{figure}.log",
    shell:
        command("plot")
