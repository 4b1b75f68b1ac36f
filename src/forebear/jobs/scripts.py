"""The scripts that rules run. Each is named after its rule, and has a `main(spec, job)`."""

from collections.abc import Callable
from functools import cache
from importlib import util
from pathlib import Path
from typing import Any, get_args, get_type_hints

from forebear.home import SCRIPTS
from forebear.jobs.job import Job

Main = Callable[[Any, Job], None]


@cache
def script_of(rule: str) -> Path:
    (path,) = SCRIPTS.glob(f"*/{rule}.py")
    return path


@cache
def load_main(script: Path) -> Main:
    found = util.spec_from_file_location(script.stem, script)
    assert found
    assert found.loader
    module = util.module_from_spec(found)
    found.loader.exec_module(module)
    return module.main


def spec_classes(main: Main) -> dict[str, Any]:
    """The kinds of spec that a script takes, by name, as its type annotation lists them."""
    taken = get_type_hints(main)["spec"]
    return {kind.__name__: kind for kind in get_args(taken) or [taken]}
