"""The columns of the tables in a `timeline.Structure`.

A time, size, rate or share is given as its position in a draw's row of numbers. A *mass migration*
moves a share of a deme's lineages at one time: a pulse, or the deme's origin. Each of its sources
is an *ancestry*.
"""

DEME = 0  # in every table but `ancestries`
EPOCH_START, EPOCH_END, START_SIZE, END_SIZE, IS_LINEAR = range(1, 6)  # of `epochs`
FLOW_SOURCE, FLOW_RATE, FLOW_START, FLOW_END = range(1, 5)  # of `flows`
# Of `mass_migrations`, in which FIRST and END bound rows of `ancestries`. `samples` has the first
# three, and there they bound genes.
TIME, FIRST, END, IS_ORIGIN = range(1, 5)
SOURCE, SHARE = range(2)  # of `ancestries`
