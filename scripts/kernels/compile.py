"""Compile one set of kernels into the cache, and leave a note that it is done."""

from forebear.files.atomic import write_text
from forebear.jobs.job import Job
from forebear.jobs.kernels import CompileSpec, precompile


def main(spec: CompileSpec, job: Job) -> None:
    precompile(spec.kernel)
    write_text(job.outputs[0], "")
