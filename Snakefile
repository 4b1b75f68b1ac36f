from pathlib import Path

from forebear.home import ENVIRONMENT, HOME
from forebear.methods import FOLDERS
from forebear.workflow.dag import Dag


configfile: HOME / "config" / "config.yaml"


# Reads the study files, and plans their jobs. config/README.md describes both.
RUN = Dag(config, workflow, stands_alone=workflow.snakefile == workflow.main_snakefile)

if RUN.stands_alone:

    workdir: RUN.prepared_out()


RUN.find_out()


rule all:
    """Every case and deck, or the one study that the config names."""
    input:
        RUN.targets,


include: "rules/common.smk"
include: "rules/kernels.smk"
include: "rules/data.smk"
include: "rules/tables.smk"
include: "rules/report.smk"
include: "rules/decks.smk"


for folder in FOLDERS:

    include: f"rules/methods/{folder}.smk"


RUN.save_specs(rules.index.output[0])


onstart:
    RUN.started()


onsuccess:
    RUN.succeeded()


onerror:
    RUN.failed()
