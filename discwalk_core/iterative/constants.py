"""Every tuned number of the iterative engine, with its purpose. One set serves all inputs.

They were set by trial, on social, nearest-neighbor, pixel and heavy-tailed graphs.
"""

# Leverages
LEVERAGE_PROBES = 64  # their mean is off by about 18%, which adds 3% to the variance of rounding
LEVERAGE_ITERATIONS = 3  # each gains about one digit
LIGHTEST_CUT = 1e-13  # relative to the heaviest edge; the factor can miss a lighter one

# The cube
RESERVE_PER_NODE = 1.0  # edges held back from the budget: so many stay fractional
RESERVE_SHARE = 0.2  # but never more than this share of those that the walk gets to choose
LEAST_HEIGHT = 1 / 16  # lower edges are rounded to this height or to zero before the walk
RATE = 1.25, 1.0  # (c, p): the error is near c·spreadᵖ, which aims the search for a budget

# The slope of the potential
PROBES = 4  # fresh ones for each step; momentum averages their noise over several steps
DEPTH = 5  # the degree of the filter at the end of the walk; it grows from 1
FILTER_WIDTH = 0.9  # the filter damps eigenvalues below this share of the last step's error
STEPS_PER_FACTOR = 8  # then the factor is drawn anew, or the walk would adapt to its mistakes
EXPOSURE_MEMORY = 0.6  # the share of an edge's exposure that is carried into the next step
LEAST_STIFFNESS = 0.5  # an edge that the probes barely see moves at most twice as fast

# The walk and the polish. The kick, momentum and schedule are those of the dense engine.
PACE = 0.5  # the step size; four times as much overshoots when one eigenvalue stands out
FIRST_PUSH = 0.3  # the force away from the center, for each unit of distance from it
PUSH_CHANGE = 1 / 3, 1.3  # the least and greatest factor on that force after a step
POLISH_STEPS = 12
POLISH_PACE = 0.25  # it falls to zero over the last steps, which lets the noise die down

# Degrees
SWEEPS = 3  # on the way they are kept only roughly, by so many passes over the nodes
SWEEP_SHARE = 0.8  # of a node's full correction, since both ends of an edge correct at once
STUCK_SHARE = 0.05  # how much an edge on a face counts, in case it comes free
NEWTON_ACCURACY = 1e-3  # of each linear system in an exact projection
NEWTON_ITERATIONS = 50  # and the most iterations spent on one

# The cut
WORTH_POWER = 0.5  # edges are ranked by height times stiffness to this power
FOREST_FLOOR = 0.1  # the edges of a spanning tree keep at least this share of their weight
ENOUGH_PER_NODE = 3  # so many edges nearly always do; components are given them first
CUT_ATTEMPTS = 6  # each leaves more room for the edges that the degrees cannot do without
