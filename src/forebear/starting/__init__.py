"""Writing studies: from a template or a DIYABC project for `init`, and in full for `analyse`."""

from collections.abc import Sequence
from pathlib import Path

from forebear.data.options import ReadOptions
from forebear.errors import ForebearError


def start_study(
    template: str | None,
    header: Path | None,
    target: Path | None,
    file: Path | None,
    options: ReadOptions,
    generations: Sequence[float] | None,
    alignment: Path | None = None,
) -> tuple[Path, list[str]]:
    """Writes a new study for `forebear init`, from a template or from a DIYABC `header`.

    Returns the new file, and what was understood or assumed. The other arguments are those of
    `from_template.write_study`.
    """
    from forebear.starting import from_template, templates

    if generations and not (template == "temporal" and file):
        raise ForebearError("option --generations: it is for temporal with --data; remove it")
    if alignment and not (template and file):
        cure = "it goes with a template and --data; or give it as --data"
        raise ForebearError(f"option --sequences: {cure}")
    if template and not header:
        return from_template.write_study(template, target, file, options, generations, alignment)
    if header and not template:
        from forebear.starting.diyabc.study import write_from_header

        return write_from_header(header, target, file, options)
    known = ", ".join(templates.TEMPLATES)
    raise ForebearError(f"give either a template ({known}) or --from header.txt")
