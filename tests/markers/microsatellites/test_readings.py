import numpy as np

from forebear.data.options import ReadOptions
from forebear.markers.microsatellites.reading.other_readings import other_readings
from forebear.markers.microsatellites.reading.read import read_genotypes


def readings(path, first):
    rows = [f"i{n},{120 + n % 4 * 2}/{122 + n % 3 * 2},{200 + n % 5 * 2}/202" for n in range(40)]
    path.write_text("\n".join(["id,A,B", f"x,{first},200/204", *rows]))
    options = ReadOptions(motif=2)
    return {
        x.variation: x.data for x in other_readings(path, options, read_genotypes(path, options))
    }


def test_only_readings_that_differ_are_tried(tmp_path):
    assert readings(tmp_path / "clean.csv", "120/122") == {}
    snapped, missing = readings(tmp_path / "off.csv", "120/123").values()
    assert snapped.alleles[0, 0].tolist() == [120, 122]
    assert np.isnan(missing.alleles).sum() == 2
    ((words, far),) = readings(tmp_path / "far.csv", "120/160").items()
    assert "far from all others" in words
    assert np.nanmax(far.alleles[0]) == 126
