"""Every tuned number of the fast engine, with its purpose. One set serves all inputs.

They were set by trial, on complete, clustered, social and kernel graphs.
"""

# The cube
RESERVE_PER_CONSTRAINT = 0.55  # terms held back from the budget: so many stay fractional
MOST_RESERVE = 0.12  # but never more than this share of the budget
LEAST_LEVERAGE = 1e-100  # keeps the coordinates finite
DEGREE_LEVERAGE = 0.5  # an edge matters by this much of its share of a degree, whatever its matrix
CONSTRAINT_LEVERAGE = 0.1  # the same for a matrix that the caller's constraints lean on
FORECAST_POINTS = 1000  # the length of each range in the forecast's table

# The walk
KICK = 0.15  # the first move off the center, as a share of the noise of independent rounding
WALK_STEPS = 40  # the schedule; a walk that lags may take twice as many
MOST_LAG = 3  # strides by which the schedule may run ahead, since a rush would spoil the error
FINAL_VARIANCE = 0.085  # the share of the rounding variance that is left for the cut
WALK_SHARPNESS = 1.6  # η, in units of √(2n) over the spread of independent rounding
LARGEST_SHARE = 40  # of M on one eigenvalue, over the mean; past it the steps would collapse
SOFTENING = 0.9  # η is multiplied by this until that holds
FIRST_PUSH = 0.6  # the force away from the center, for each unit of distance from it
PUSH_CHANGE = 1 / 3, 1.15  # it feeds on itself, so it may be cut sharply but raised only with care
LATE_VARIANCE = 0.4  # past its schedule and below this share of the variance, a walk is stuck
STUCK_STEPS, STUCK_STRIDES = 4, 1.5  # if so many steps gain fewer than so many strides

# One step
MOMENTUM = 0.7  # the share of the last move that is carried into the next
STIFFNESS_POWER = 1.5  # M to this power tells which terms feed an outlying eigenvalue
LIGHT_TERM_POWER = 0.75  # a term's speed goes as its height in the cube to this power
FIRST_PACE = 2.0  # the step size, in units of 1/(the mean curvature of Φ)
BEND = 0.7  # the pace is set so that a step meets this much curvature
MOST_BEND = 2.1  # a step that meets more is taken again, at half the pace
PACE_CHANGE = 0.6, 1.25  # the least and greatest factor on the pace after a step
ALLOWED_RISE = 0.003  # of Φ in a step of the polish, as a share of the error
STEP_ATTEMPTS = 5  # before the walk stays where it is

# The polish
POLISH_SHARPNESS = 2.5, 14  # the first and last η, in units of √(2n) over the error
POLISH_RUNGS = 12  # how many values η takes from the one to the other
MOST_POLISH_STEPS = 80
GAIN_STEPS = 3  # progress is the relative fall of the error over so many steps
SHARPEN_BELOW = 0.06  # η goes up a rung when progress is below this
STOP_BELOW = 0.006  # and at the last rung the polish ends below this
NEGLIGIBLE_ERROR = 1e-6  # as a share of the spread; η stops growing there

# The refinement of sketches and resistances
REFINE_SHARPNESS = 0.3, 1, 3, 10  # the rungs of η, in the polish's units
STAGE_STEPS = 15  # η is held for a stage, of at most so many steps
REPEAT_BELOW = 0.7  # a stage that leaves at most this share of the error keeps its rung
MOST_STAGES = 20  # bounds the time of a descent that keeps gaining
ROUNDING = 1e-15  # an error this small is all that float64 can show, and ends the descent
MEMORY = 10  # the curvature is learned from so many moves
FIRST_FALL = 0.05  # the first move of a stage aims to lower Φ by this share of the error
LEAST_FALL = 3e-4  # a move that lowers Φ by less than this share of the error ends the stage
BACKTRACK = 0.25  # a move that fails to lower Φ is tried again, at this share of its length
REFINE_RIDGE = 1e-10  # as TANGENT_RIDGE, but small enough to let the error go to zero

# Projection onto the constraints
EXACT = 1e-12  # the relative accuracy to which a result keeps them
SLACK_PER_GAP = 1e-3  # on the way they may be off by this times the spectral gap,
SLACK_RANGE = 1e-11, 1e-4  # within this range, without distorting the error
NEWTON_STEPS = 80  # after so many a projection has failed
LEAST_RIDGE = 1e-14  # added to Newton's system, because its rows may be dependent
DAMPING = 0.05  # the ridge grows by this times the residual
UNDAMPING = 0.05  # and shrinks by this factor when it drowns the eigenvalue of a light cut
TANGENT_RIDGE = 1e-4  # the same for the system that keeps a planned move on the constraints
OVERSHOOT = 0.3  # a Newton step is shortened until the slope has reversed by no more than this
SHORTENINGS = 30  # at most so many times
MOST_SHORTENING = 0.1  # and never by a smaller factor than this

# The search for a budget. A rate (c, p) says that the error is near c·spreadᵖ.
USUAL_RATE = 1.1, 1.3
DIGRAPH_RATE = 1.8, 1.25
SKETCH_RATE = 1.4, 1.3  # with c divided by √n
RESISTANCE_RATE = 0.6, 1.7
LEAST_RUN = 0.1  # p is fitted anew to two walks whose spreads differ by this much in the logarithm
POWER_RANGE = 0.5, 6  # and is kept in this range, since two noisy errors can suggest anything
MOST_ATTEMPTS = 24  # before the search returns the best result that it has
CLOSE_ENOUGH = 0.025  # stop when the budget is forecast to be within this share of the least
RESIZE_WITHIN = 0.08  # a change of budget by this share needs only a new cut and polish
NEW_TERM = 0.01  # a term that a larger budget brings back starts at this share of the cap

# Evaluating the families
SINGLE_PRECISION_GAP = 1e-4  # above this gap float32 has the three digits that steering needs
SMALL_SINGULAR_VALUE = 1e-3  # below this share of the largest, a singular vector is noise
RESISTANCE_RIDGE = 1e-6  # keeps the resistances of a trial graph finite if it has come apart
TINY = 1e-300  # stands for zero in a denominator
