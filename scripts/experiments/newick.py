"""Write a table of simulated genealogies as Newick trees."""

from forebear.files.atomic import write_text
from forebear.files.tsv import read_tsv
from forebear.jobs.job import Job
from forebear.methods.experiments.jobs import NewickSpec
from forebear.methods.experiments.newick import newick_lines


def main(spec: NewickSpec, job: Job) -> None:
    write_text(job.outputs[0], "".join(newick_lines(read_tsv(spec.table.path))))
