"""The demographies of every new study, as a study file states them.

A size, time or rate is the name of a parameter, or an expression of such names.
"""

from collections.abc import Mapping, Sequence

from forebear.markers.shared.defaults import Settings
from forebear.starting.yaml_text import Noted

Sizes = Mapping[str, str]  # by deme
POOL = "unsampled"


def constant(size: str) -> list[Settings]:
    """Returns the epochs of a deme whose size never changes."""
    return [{"start_size": size}]


def changing(then: str, time: str, now: str, is_gradual: bool) -> list[Settings]:
    """Returns the epochs of a deme that began to change in size `time` generations ago."""
    later = {"end_size": now, "size_function": "exponential"} if is_gradual else {"start_size": now}
    return [{"start_size": then, "end_time": time}, later]


def one_deme(name: str, epochs: list[Settings] | Noted) -> Settings:
    return {"demes": [{"name": name, "epochs": epochs}]}


def split(sizes: Sizes, ancestral: str, time: str, migration: Noted | None = None) -> Settings:
    """Returns demes that arose together from one of size `ancestral`, with any migration since."""
    preset = {"preset": "isolation-with-migration", "sizes": dict(sizes)}
    flows = {"migration": migration} if migration else {}
    return preset | {"ancestral_size": ancestral, "split_time": time} | flows


def descendants(sizes: Sizes, ancestral: str, time: str) -> list[Settings]:
    """Returns an ancestral deme and those that split from it, as a list that can be extended."""
    first = {"name": "ancestral", "epochs": [{"start_size": ancestral, "end_time": time}]}
    origin = {"ancestors": ["ancestral"]}
    return [first, *({"name": x, **origin, "epochs": constant(n)} for x, n in sizes.items())]


def matrix(sizes: Sizes, migration: Noted) -> Settings:
    """Returns demes that have always exchanged migrants, at rates by destination and source."""
    return {"preset": "matrix", "sizes": dict(sizes), "migration": migration}


def founded(name: str, sources: Sequence[str], time: str, epochs: list[Settings]) -> Settings:
    """Returns a deme that started from others `time` generations ago."""
    return {"name": name, "ancestors": list(sources), "start_time": time, "epochs": epochs}


def through_a_pool(sizes: Sizes, pool: list[Settings], factor: str) -> Settings:
    """Returns demes that get migrants from an unsampled one, whose epochs are `pool`.

    Each gets gamma / 2 genes a generation, where `factor` is twice its gene copies an individual.
    """
    demes = [{"name": name, "epochs": constant(size)} for name, size in sizes.items()]
    flows = [
        {"source": POOL, "dest": name, "rate": f"gamma / ({factor} * {size})"}
        for name, size in sizes.items()
    ]
    return {"demes": [{"name": POOL, "epochs": pool}, *demes], "migrations": flows}


def islands(sizes: Sizes, factor: str, ratio: str = "") -> Settings:
    """Returns demes that each get a fixed number of migrants from every other.

    Args:
        factor: Times a deme's size and its rate from one other deme, it gives gamma.
        ratio: Such as ` * fold`. If given, each size was that multiple of today's until time T.
    """
    demes = [
        {"name": x, "epochs": changing(n + ratio, "T", n, True) if ratio else constant(n)}
        for x, n in sizes.items()
    ]
    flows = []
    for dest, size in sizes.items():
        for source in (each for each in sizes if each != dest):
            route = {"source": source, "dest": dest, "rate": f"gamma / ({factor} * {size})"}
            earlier = route | {"rate": f"gamma / ({factor} * {size}{ratio})", "end_time": "T"}
            flows += [route | {"start_time": "T"}, earlier] if ratio else [route]
    return {"demes": demes, "migrations": flows}
