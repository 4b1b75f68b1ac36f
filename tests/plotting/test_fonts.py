"""Names in scripts that matplotlib's own font lacks."""

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from support.replay import run_here
from support.studies import write_study

from forebear.plotting.saving import save
from forebear.plotting.settings import Figures
from forebear.plotting.style import panels

NAME = "北ก"
IN_NO_FONT = "\U00018b00\U00010fb0\U00011900"  # Khitan, Chorasmian and Dives Akuru


def write_font(path):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((400, 800))
    pen.lineTo((800, 0))
    pen.closePath()
    glyphs = dict.fromkeys([".notdef", "triangle"], pen.glyph())
    font = FontBuilder(1000)
    font.setupGlyphOrder(list(glyphs))
    font.setupCharacterMap({ord(each): "triangle" for each in NAME})
    font.setupGlyf(glyphs)
    font.setupHorizontalMetrics(dict.fromkeys(glyphs, (900, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Triangles", "styleName": "Regular", "psName": "Triangles"})
    font.setupOS2()
    font.setupPost()
    font.save(path)


@pytest.mark.parametrize("installed", [True, False])
def test_a_font_that_has_the_name_is_used_or_else_there_is_a_warning(
    tmp_path, monkeypatch, installed
):
    write_font(tmp_path / "new.ttf")
    own = [font for font in font_manager.fontManager.ttflist if "mpl-data" in font.fname]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)
    monkeypatch.setattr(
        font_manager, "findSystemFonts", lambda: [str(tmp_path / "new.ttf")] * installed
    )
    figure, (axes,) = panels(Figures(), 1)
    axes.set_yticks([0], [f"lake {NAME}"])
    warning = save(figure, [tmp_path / "a.png", tmp_path / "a.pdf"])
    assert (b"Triangles" in (tmp_path / "a.pdf").read_bytes()) == installed
    assert warning is None if installed else "no installed font has ก 北" in str(warning)


def test_a_study_reports_the_figures_that_have_boxes(tmp_path):
    changes = {
        "analyses": {"near": None, "it": {"method": "prior"}},
        "figures": {"dpi": 30, "labels": {"m_R": IN_NO_FONT}},
    }
    warnings = run_here(write_study(tmp_path, changes), tmp_path).warnings
    named = [each.partition(": no installed font has")[0] for each in warnings]
    assert named == ["figure posterior-it", "figure it--pairs"]
