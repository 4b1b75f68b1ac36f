"""Starts a rule's script, in a fork where it can. Its arguments are those of `run.py`.

Imports make many objects and no garbage. Collecting less often while they run, and not at all
at exit, saves about a third of a short job.
"""

import gc
import sys
from importlib import util
from pathlib import Path


def _load_this_forebear() -> None:
    """A job must run the code that planned it, also in a conda environment that lacks it."""
    found = util.spec_from_file_location("forebear", Path(__file__).parents[1] / "__init__.py")
    assert found
    assert found.loader
    package = sys.modules["forebear"] = util.module_from_spec(found)
    found.loader.exec_module(package)


if __name__ == "__main__":
    gc.set_threshold(200_000)
    try:
        _load_this_forebear()
        from forebear.jobs.fork_client import run_as_a_fork

        if (status := run_as_a_fork()) is not None:
            sys.exit(status)
        from forebear.jobs.run import main

        main()
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        gc.freeze()
