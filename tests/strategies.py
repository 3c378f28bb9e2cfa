"""Random problems, written so that SymPy can read them too."""

from hypothesis import strategies as st


def decimals(low, high):
    return st.integers(round(100 * low), round(100 * high)).map(lambda n: n / 100)


points = st.tuples(decimals(-3, 3), decimals(-3, 3))


@st.composite
def objectives(draw):
    """Smooth and bounded below, but often not convex."""
    a, b, c, d, e, wave = (draw(decimals(-3, 3)) for _ in range(6))
    quartic, valley = draw(decimals(0.05, 1)), draw(st.sampled_from([0, 0, 1, 10]))
    return (
        f"({a})*x^2 + ({b})*x*y + ({c})*y^2 + ({d})*x + ({e})*y + {quartic}*(x^4 + y^4)"
        f" + ({wave})*sin(x + 2*y) + {valley}*(y - x^2)^2"
    )


@st.composite
def boxes(draw):
    limits = []
    for variable in "xy":
        low = draw(decimals(-2, 1))
        limits += [f"{variable} >= {low}", f"{variable} <= {low + draw(decimals(0, 3))}"]
    return [limit for limit in limits if draw(st.integers(0, 3))]


@st.composite
def convex_sets(draw, kinds=("half-plane", "disc", "line")):
    """Each holds one drawn point, so together they are not empty."""
    x, y = draw(points)
    constraints = []
    for kind in draw(st.lists(st.sampled_from(kinds), min_size=1, max_size=4)):
        a, b = draw(points.filter(any))
        room = draw(decimals(0.05, 2))
        if kind == "disc":
            constraints.append(
                f"(x - ({a}))^2 + (y - ({b}))^2 <= {(x - a) ** 2 + (y - b) ** 2 + room}"
            )
        elif kind == "line" and not any("==" in text for text in constraints):
            constraints.append(f"({a})*x + ({b})*y == {a * x + b * y}")
        else:
            constraints.append(f"({a})*x + ({b})*y <= {a * x + b * y + room}")
    return constraints


@st.composite
def curved_constraints(draw, relations=("==", "<=")):
    a, b, c = draw(decimals(0.2, 2)), draw(decimals(-1, 1)), draw(decimals(0.5, 4))
    curve = draw(st.sampled_from([f"{a}*x^2 + y^2 + ({b})*x", f"{a}*x^2 + ({b})*x - y + {c}"]))
    return [
        f"{curve} {draw(st.sampled_from(relations))} {c}",
        *draw(st.sampled_from([[], ["x <= 0.5"]])),
    ]
