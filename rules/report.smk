rule study_report:
    input:
        spec=RUN.spec("report"),
        shown=RUN.inputs("report"),
    output:
        "{study}/report.html",
        "{study}/summary.json",
    log:
        "{study}/logs/report.log",
    shell:
        command("report")


rule index:
    input:
        [plan.report for plan in RUN.plans.values()],
    output:
        "index.html",
    shell:
        "{PYTHON:q} -P {SCRIPTS:q}/index.py"
