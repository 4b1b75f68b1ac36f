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
    """Returns the path of the script that has the rule's name."""
    (path,) = SCRIPTS.glob(f"*/{rule}.py")
    return path


@cache
def load_main(script: Path) -> Main:
    """Imports a script, and returns its `main`."""
    found = util.spec_from_file_location(script.stem, script)
    assert found
    assert found.loader
    module = util.module_from_spec(found)
    found.loader.exec_module(module)
    return module.main


def spec_classes(main: Main) -> dict[str, Any]:
    """Returns the kinds of spec that a script's type annotation lists, by name."""
    taken = get_type_hints(main)["spec"]
    return {kind.__name__: kind for kind in get_args(taken) or [taken]}
