rule plot:
    input:
        spec=RUN.spec("plot/{figure}"),
        shown=RUN.inputs("plot/{figure}"),
    output:
        report(
            "{study}/figures/{figure}.png",
            caption="captions/figure.rst",
            category="{study}",
            labels={"item": "{figure}"},
        ),
        "{study}/figures/{figure}.pdf",
    log:
        "{study}/logs/plot/{figure}.log",
    params:
        caption=lambda found: RUN.plans[found.study].figures[found.figure]["caption"],
    shell:
        command("plot")
