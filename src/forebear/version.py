"""The version of the code that is running, which names its commit."""

import tomllib
import warnings
from functools import cache
from pathlib import Path

from forebear.home import HOME


@cache
def version() -> str:
    """Returns the version as git gives it, such as `0.2.0.dev193+g2ce2b8e91`.

    A wheel carries the version of its build. A checkout asks git, since it may have changed since
    it was installed.
    """
    if not (project := HOME / "pyproject.toml").exists():
        return Path(__file__).with_name("version.txt").read_text(encoding="utf-8").strip()
    from setuptools_scm import get_version

    settings = tomllib.loads(project.read_text(encoding="utf-8"))["tool"]["hatch"]["version"]
    with warnings.catch_warnings(action="ignore"):  # a shallow clone still names its commit
        return get_version(HOME, fallback_root=HOME, **settings["raw-options"])
