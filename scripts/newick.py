"""Write a table of nodes as Newick trees, one to a line."""

from pathlib import Path

from forebear.files.atomic import write_text
from forebear.files.newick import newick_lines
from forebear.files.tsv import read_tsv
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    write_text(job.outputs[0], "".join(newick_lines(read_tsv(Path(job.spec["table"])))))


run(main)
