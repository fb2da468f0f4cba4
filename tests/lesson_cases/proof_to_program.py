"""Lesson 13: how to remove each improvement, and other answers to the exercises."""

from itertools import count

import numpy as np

from discwalk.lessons import proof_to_program as lesson

BREAKS = {
    "1. long steps": ('step="long"', 'step="paper"', "long rule"),
    # What a step is made of.
    "both blocks in the slope": (
        "slopes = shares @ (plus - minus)",
        "slopes = shares @ plus",
        "slopes",
    ),
    "the root in the stiffness": ("shares @ np.sqrt(p)", "shares @ p", "diagonal of N"),
    "the projection's shifts": ("if worst < 1e-10:", "if True:", "by hand"),
    "fast edges give way": (
        "    for _ in range(200):",
        "    speed = 1.0 * (speed > 0)\n    for _ in range(200):",
        "gives way",
    ),
    "2. the polish goes downhill": ("s - speed * slopes", "s", "lowers the error"),
    "dead edges stay dead": ("[s], s > 0, np", "[s], s >= 0, np", "brings back no edge"),
    "the polish projects": (
        "project(s - speed * slopes, C, np.inf, speed)",
        "np.maximum(s - speed * slopes, 0)",
        "keeps the degrees",
    ),
    "3. their own speeds": (
        "return 1 / (4 * eta * stiffness)",
        "return one_speed(stiffness, eta)",
        "own speeds",
    ),
    "4. a rising sharpness": ("np.geomspace(2, 16, 30)", "steady", "rising sharpness"),
    "5. the push": ("speed * (push - descent", "speed * (0 - descent", "both walks end"),
    "the descent": ("push - descent * slopes", "push", "without Φ"),
    "the cube holds the start": ("np.maximum(tau / leverage, 1)", "tau / leverage", "the start"),
    "caps follow the leverage": (
        "tau / leverage, 1",
        "tau / leverage.mean() + 0 * leverage, 1",
        "both walks end",
    ),
    "the nudge": ("project(1 + nudge,", "project(1 + 0 * nudge,", "complete graph"),
    "the cut": ('kind="stable")[:budget]', 'kind="stable")', "budget is met"),
    "the cut projects": (
        "project(s * keep, C, np.inf, keep / leverage**2)",
        "s * keep",
        "cut restores",
    ),
    "6. the crowded stiffness": (
        "return shares @ (plus - minus), crowded",
        "return slopes_and_stiffness(V, s, eta)",
        "crowded stiffness",
    ),
    "7. momentum": ("move + momentum", "move", "with momentum"),
    # Large graphs.
    "the solve": ("cg(B.T @ B, B.T @ r, rtol=1e-10)[0]", "(B.T @ r)", "one solve"),
    "a power multiplies by the error": ("(s - 1) * found[-1]", "s * found[-1]", "slopes within"),
}


def first_by_search(c):
    return next(n for n in count(2) if c * np.sqrt(2 / (n - 1)) < 1)


def slopes_by_loop(Q, a, b, w):
    return [x * (Q[i, i] - Q[i, j] - Q[j, i] + Q[j, j]) for i, j, x in zip(a, b, w, strict=True)]


def slopes_by_products(Q, a, b, w):
    B = np.eye(len(Q))[a] - np.eye(len(Q))[b]
    return w * np.diag(B @ Q @ B.T)


def cap_by_sorting(leverage, budget):
    """Keep the j largest for certain, and share the other places among the rest."""
    ranked = np.sort(leverage)[::-1]
    return min(ranked[j:].sum() / (budget - j) for j in range(budget))


RIGHT = [
    (lesson.check_first_useful, first_by_search),
    (lesson.check_first_useful, lambda c: np.floor(2 * c * c + 1) + 1),
    (lesson.check_edge_slopes, slopes_by_loop),
    (lesson.check_find_cap, cap_by_sorting),
]
MISTAKEN = [
    (lesson.check_first_useful, lambda c: np.ceil(2 * c * c + 1), "strictly"),
    (lesson.check_first_useful, lambda c: int(c * c) + 2, "n(n − 1)/2"),
    (lesson.check_edge_slopes, slopes_by_products, "all of Q"),
    (lesson.check_edge_slopes, lambda Q, a, b, w: Q[a, a] + Q[b, b] - 2 * Q[a, b], "weight"),
    (lesson.check_edge_slopes, lambda Q, a, b, w: w * (Q[a, a] + Q[b, b] + 2 * Q[a, b]), "−1"),
    (lesson.check_edge_slopes, lambda Q, a, b, w: slopes_by_loop(Q, a, b, w**0.5), "both copies"),
    (lesson.check_find_cap, lambda leverage, k: cap_by_sorting(leverage, k) / 2, "larger"),
    (
        lesson.check_find_cap,
        lambda leverage, k: cap_by_sorting(leverage, k) / leverage,
        "one number",
    ),
    (lesson.check_find_cap, lambda leverage, budget: leverage.sum() / budget, "survivors"),
    (lesson.check_find_cap, lambda leverage, budget: np.sort(leverage)[-budget], "survivors"),
]
