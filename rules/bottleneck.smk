from forebear.study.bottleneck import TABLES


rule bottleneck:
    input:
        spec=RUN.spec("bottleneck/{analysis}"),
        data=RUN.inputs("bottleneck/{analysis}"),
    output:
        "{study}/bottleneck/{analysis}/result.json",
        expand("{{study}}/bottleneck/{{analysis}}/{name}.tsv", name=TABLES),
    log:
        "{study}/logs/bottleneck/{analysis}.log",
    shell:
        command("bottleneck")
