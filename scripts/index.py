"""Write the index over the studies in the output folder."""

from pathlib import Path

from forebear.files.atomic import write_text
from forebear.report.html import index_page

write_text(Path("index.html"), index_page(Path()))
