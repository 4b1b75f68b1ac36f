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
    """Returns the new file, and what was understood or assumed."""
    from forebear.starting import from_template, templates

    if generations and not (template == "temporal" and file):
        raise ForebearError("option --generations: it is for temporal with --data; remove it")
    if alignment and not (template and file):
        raise ForebearError(
            "option --sequences: it goes with a template and --data; or give it as --data"
        )
    if template and not header:
        return from_template.write_study(template, target, file, options, generations, alignment)
    if header and not template:
        from forebear.starting.diyabc.study import write_from_header

        return write_from_header(header, target, file, options)
    raise ForebearError(
        f"give either a template ({', '.join(templates.TEMPLATES)}) or --from header.txt"
    )
