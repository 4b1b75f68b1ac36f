from forebear.markers.shared.protocol import MarkerKind


class Pairs(MarkerKind):
    name, example_mutation = "pairs", "{model: every-one-seen, rate: mu}"
    known_statistics = ("differences",)
    statistic_sets = {"all": known_statistics}

    def wanted(self, loci):
        return ["differences"]


KIND = Pairs()
