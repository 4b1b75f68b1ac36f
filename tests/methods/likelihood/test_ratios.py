from support.warned import text_of

from forebear.methods.likelihood.jobs import Candidate, RatiosSpec
from forebear.methods.likelihood.ratios import ratio_rows
from forebear.methods.likelihood.result import FitFile

INTERVAL = {"estimate": 1, "lower": 0, "upper": 2, "warnings": []}
PLAIN = {"standard_error": 0.1, "effective_size": 99, "stopped": 0, "histories": 99, "warnings": []}


def test_doubtful_likelihood_ratios_say_so(tmp_path):
    def fit(name, height, against=None, states=0):
        file = FitFile(tmp_path / name)
        found = {
            "log_likelihood": height,
            "parameters": dict.fromkeys("xy" if against else "x", INTERVAL),
        }
        file.write(PLAIN | found | {"profiles": {}, "surfaces": [], "points": []})
        return Candidate(name, file, against, states)

    def warnings(*fits):
        return [text_of(row["warnings"]) for row in ratio_rows(RatiosSpec(candidates=fits))]

    assert warnings(fit("a", -9), fit("b", -7, "a"), fit("c", -9.2, "a")) == [""] * 3
    assert "fits worse than a" in str(warnings(fit("a", -9), fit("b", -12, "a"))[1])
    assert "compare AIC only" in str(warnings(fit("a", -9), fit("b", -7, states=9))[0])
