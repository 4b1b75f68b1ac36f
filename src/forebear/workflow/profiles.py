"""Snakemake profiles: only the one that was asked for is in force, and options amend it."""

from collections.abc import Iterator, Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from shutil import which

from forebear.errors import ForebearError
from forebear.home import HOME

# Given on the command line, each of these would replace all that the profile has under its name.
_MAPPINGS = {
    "--default-resources": "default-resources",
    "--default-res": "default-resources",
    "--set-resources": "set-resources",
    "--set-threads": "set-threads",
    "--resources": "resources",
    "--res": "resources",
    "--groups": "groups",
}


def profile_folder(name: str) -> Path:
    """Returns the folder of a profile that comes with forebear, or of the user's own."""
    shipped = {path.name: path for path in sorted((HOME / "config" / "profiles").iterdir())}
    folder = shipped.get(name, Path(name).absolute())
    if name in shipped and any(Path(name).glob("config*.yaml")) and not folder.samefile(name):
        raise ForebearError(
            f"option --profile: there is also a folder {name} here; write ./{name} for that one, "
            f"or {folder} for forebear's own"
        )
    if not any(folder.glob("config*.yaml")):
        raise ForebearError(
            f"option --profile: {folder} holds no config.yaml; give a Snakemake profile's folder, "
            f"or {' or '.join(shipped)}"
        )
    if name == "slurm" and not (find_spec("snakemake_executor_plugin_slurm") and which("sbatch")):
        raise ForebearError(
            "option --profile: slurm needs sbatch, and the plugin; on the cluster's login node, "
            "run: pip install snakemake-executor-plugin-slurm"
        )
    return folder


def _entries(folder: Path) -> Mapping[str, list[str]]:
    """Returns the profile's mappings as a command line would give them, read by Snakemake."""
    from configargparse import ConfigFileParserException
    from snakemake.cli import get_profile_dir
    from snakemake.profiles import ProfileConfigFileParser

    found = get_profile_dir(str(folder))
    if not found:
        return {}
    with found[1].open(encoding="utf-8") as file:
        try:
            return ProfileConfigFileParser().parse(file)
        except ConfigFileParserException:
            return {}  # Snakemake will say what is wrong with it


def amending(folder: Path, words: Sequence[str]) -> Iterator[str]:
    """Yields the words, with the profile's entries before each option's, so that the later wins.

    Naming an account would otherwise lose the memory and time that grow with each retry.
    """
    for word in words:
        option, _, value = word.partition("=")
        if option not in _MAPPINGS:
            yield word
            continue
        entries = _entries(folder).get(_MAPPINGS[option], [])
        yield from (option, *([entries] if isinstance(entries, str) else map(str, entries)))
        yield from filter(None, [value])
