"""How far floats are trusted, and why. All are relative unless they say otherwise."""

# ---- The range of a float

# The spacing of floats just under 1, rounded down.
FLOAT_STEP = 1e-16
# Stands in for 0 in a divisor or a logarithm, and HUGE for infinity in a figure that is reported.
TINY = 1e-300
HUGE = 1e300
# Past this loss, R itself has left the range of a float.
UNDERFLOWING_LOSS = 660.0
# The loss of what cannot work at all. It stands in for infinity, and adds without overflow.
FAILED_LOSS = 1e150
# Under this, 1 - p has fewer than two sound digits.
LEAST_COMPLEMENT = 1e-14
# Under this, warm spares cannot be told from cold ones.
LEAST_DORMANCY = 1e-19

# ---- Losses and proofs

# No float loss is further than this from the truth. Closer calls get more digits.
LOSS_ERROR = 1e-11
# Absolute. A cap on the loss allows this much more, as losses that underflow are held at TINY.
UNDERFLOW_ROOM = 1e-280
# Sums of floats this close may stand for equal numbers.
TIE_WINDOW = 1e-12
# A design within this of its bound is called optimal, and with a reliability range within that.
OPTIMAL_GAP = 1e-9
RANGE_GAP = 1e-4
# More than a float sum over every subsystem can be off. Bounds and budgets are eased by it.
SUM_ERROR = 1e-9
# The same for a sum of a few terms, and for a single addition.
SHORT_SUM_ERROR = 1e-13
ADDITION_ERROR = 1e-15
# A real count this little over a whole number is not rounded up to the next.
WHOLE_COUNT_ERROR = 1e-14
# Sums of changes round at the size of the base design, so a tie window is never set for an
# objective under this share of it.
LEAST_SHARE_OF_BASE = 1e-3

# ---- The Lagrangian dual

# Prices are good enough once their bound is this close to the best that any can give: by default,
# where a bound only prunes cells, and where the prices themselves are the answer.
DUAL_GAP = 1e-9
ROUGH_DUAL_GAP = 1e-6
FINE_DUAL_GAP = 1e-11
# A simplex pivot, or a design's weight in a blend, under this is rounding noise.
PIVOT_NOISE = 1e-12
# So is an option's share of the relaxation, or a move's relief of a broken limit, under this.
SHARE_NOISE = 1e-9
# In the relaxation of a node, a count this near a whole number or a bound is taken to be on it.
COUNT_NOISE = 1e-9

# ---- HiGHS

# Absolute. It stops this far from its bound, and reports unused options at up to that count.
HIGHS_GAP = 1e-6
HIGHS_COUNT_NOISE = 1e-7
# The least objective that can be scaled to its size without overflow.
LEAST_SCALED = 1e-290

# ---- Real counts and reliabilities

# Absolute. A log hazard this near an end of its range is that end.
RANGE_END = 1e-12
# A design with real reliabilities sits on its limits, and may pass them by this.
RELAXED_OVERSHOOT = 1e-6
# A descent that ends this much worse than a whole-number design has found only a local optimum.
DESCENT_ERROR = 1e-7
