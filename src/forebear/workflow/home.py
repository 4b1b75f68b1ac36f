"""Where the Snakefile, its scripts and the published cases are."""

from importlib.util import find_spec
from pathlib import Path
from shutil import which

from forebear.errors import ForebearError

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries them inside the package; a checkout has them at its top.
HOME = _PACKAGE / "_workflow" if (_PACKAGE / "_workflow").is_dir() else _PACKAGE.parents[1]
SNAKEFILE = HOME / "Snakefile"
SCRIPTS = HOME / "scripts"


def _studies(folder: str) -> dict[str, Path]:
    return {path.stem: path for path in sorted((HOME / "config" / folder).glob("*.yaml"))}


def profile_folder(name: str) -> Path:
    """One that comes with forebear, or the user's own."""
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


def cases() -> dict[str, Path]:
    return _studies("cases")


def templates() -> dict[str, Path]:
    return _studies("examples")
