from typing import NamedTuple

from forebear.files.atomic import write_text
from forebear.markers.shared.defaults import Defaults
from forebear.markers.shared.fitting import Fitted, Fitter
from forebear.markers.shared.pairing import match_populations
from forebear.markers.shared.protocol import Found, MarkerFiles, Printed

HEADING = "#PAIRS"


class Differences(NamedTuple):
    counts: list
    populations = ("all",)
    warnings = ()

    def labels(self):
        return {"all": []}


class PairFitter(Fitter):
    def __init__(self, data, record):
        self._data, self._record = data, record

    def fit(self, model, earlier, is_main):
        self._record.keep({"differences": sum(self._data.counts)})
        pairing = match_populations(model, self._data)
        return Fitted(model.revised(loci=len(self._data.counts)), pairing)

    def leave_out(self):
        raise AssertionError("a file of pairs holds nothing else")


class PairFiles(MarkerFiles):
    in_words = key_beside_others = "pairs"
    formats_read, formats_written = ("pairs",), {"pairs": ".pairs"}

    def fills(self, source):
        return source.text.startswith(HEADING)

    def read(self, path, options, beside):
        if not (path.is_file() and path.read_bytes().startswith(HEADING.encode())):
            return None
        return Found(Differences(list(map(int, path.read_text().splitlines()[1:]))))

    def describe(self, data, summaries):
        return {"loci": len(data.counts), "total": sum(data.counts), "notes": [], "warnings": []}

    def printed(self, description):
        return Printed("pairs: {total} differences at {loci} loci".format(**description), {})

    def fitter(self, data, path, record):
        return PairFitter(data, record)

    def write(self, by_set, path, format_name, title):
        write_text(path, "\n".join([f"{HEADING} {title}", *map(str, by_set[""])]))

    def defaults(self, data, purpose):
        mutation = {"model": "every-one-seen", "rate": 5e-4}
        return Defaults(in_words="pairs", mutation=mutation, priors={}, theta_factor=4)


FILES = PairFiles()
