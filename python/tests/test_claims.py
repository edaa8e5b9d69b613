"""`verify` confirms no claim that is false or unchecked."""

import copy

import hypercell as hc
import pytest

P = [-54, 131, -48, 632, 23, 177]
GRAM = [[(i == j) * 10**i + 0.5 for j in range(6)] for i in range(6)]


def refused(call):
    with pytest.raises(hc.NoSolution) as caught:
        call()
    return caught.value.result


RESULTS = [
    hc.cell(P, shortest=True, stats=True, gram=GRAM),
    *(hc.cell(P, method, stats=True) for method in ("lll", "best", "cubify", "none")),
    *(hc.bezout(P, method) for method in ("short", "pairwise", "sorted", "shortest")),
    hc.complete([P]),
    refused(lambda: hc.complete([2, 4])),
    *(
        hc.reduce([[91, 2, 7], [4, 55, 1], [95, 57, 8], [3, 1, 80]], m)
        for m in ("lll", "best", "cubify")
    ),
    hc.solve("3x+5y+7z=11", "x-y=2", list=3),
    hc.solve([[3, 5, 7]], [1100]),
    refused(lambda: hc.solve("x+y=1", "x-y=2")),
    hc.solve("3x+5y=11 (mod 101)", "x-7y=2 (mod 55)"),
    hc.kernel([[3, 5, 7, 11], [2, -9, 4, 1]]),
    hc.hermite([[12, 19, 28], [19, 30, 44], [31, 49, 72], [5, 7, 2]]),
    hc.smith([[12, 19, 28], [19, 30, 44], [31, 49, 72], [5, 7, 2]]),
    hc.relation([[3, 5], [7, 2], [1, 9]], vectors=True),
    hc.relation([3, 5, 7]),
    hc.relation("1.41421356237309504880", 3, digits=18),
    hc.relation(["-0.73", "-3.60"]),
]


def alterations(value):
    """Other values of the same shape, and some of another."""
    if isinstance(value, bool):
        yield not value
    elif isinstance(value, int | float):
        yield 7 * value + 1000003
    elif isinstance(value, str):
        yield "9" + value
    elif isinstance(value, list) and value:
        yield [*value, value[-1]]
        for i in {0, len(value) - 1}:
            yield from ([*value[:i], other, *value[i + 1 :]] for other in alterations(value[i]))
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from ({**value, key: other} for other in alterations(item))
    else:
        yield from ([1], 1.5, [[1, 1]])


def is_valid(saved, **options):
    try:
        return hc.verify(saved, **options).valid
    except hc.HypercellError:
        return False


@pytest.mark.parametrize("result", RESULTS, ids=lambda result: type(result).__name__)
def test_every_key_is_checked(result):
    saved = result.to_dict()
    assert is_valid(saved)
    passed = {
        key
        for key, value in saved.items()
        for other in alterations(value)
        if is_valid({**copy.deepcopy(saved), key: other})
    }
    # Still true: other names, "not proved", no word of LLL, more trust than there are digits,
    # and other numbers that have no relation either, or whose coefficient is zero.
    harmless = {"variables", "optimal", "from_lll", "digits"}
    if saved.get("status") == "none":
        harmless.add("numbers")
    if 0 in saved.get("coefficients", ()):
        harmless.add("input")
    if saved["kind"] == "complete":
        # An entry whose cofactor is zero, or another vector with the same gcd.
        harmless.add("matrix" if saved["matrix"] else "vectors")
    if saved["kind"] == "kernel":
        # An equation that is repeated.
        harmless.add("matrix")
    assert passed <= harmless
    others = {key: value for other in RESULTS for key, value in other.to_dict().items()}
    foreign = {
        key: value for key, value in others.items() if key not in saved and value is not None
    }
    assert {key for key in foreign if is_valid({**saved, key: foreign[key]})} <= {
        *("optimal", "digits", "variables", "width"),
        *["from_lll"] * (saved.get("reduction") == "cubify"),
        *["gram"] * (saved.get("method") in ("pairwise", "sorted")),
    }


def changed(result, **changes):
    return hc.verify({**result.to_dict(), **changes})


def test_false_claims_are_invalid():
    exact, root = hc.relation([3, 5, 7]), hc.relation("1.41421356237309504880", 3)
    skewed = hc.cell([2**40 + 1, 3**25, 5**17], "none")
    for verdict, cause in [
        (changed(exact, relation=[500, -300, 0]), "`optimal` is false"),
        (changed(exact, residual=0.5), "residual"),
        (changed(exact, norm_bound=2.5), "`norm_bound` is false"),
        (changed(exact, norm_bound=None), "`norm_bound` is false"),
        (changed(root, relation=[0, -2, 0, 1]), "lower degree"),
        (changed(hc.relation(["-0.73", "-3.60"]), norm_bound=5.8), "squared norm 26"),
        (changed(hc.reduce([[100, 0], [0, 1]], "cubify"), reduction="lll", delta=-1), "delta"),
        (changed(skewed, reduction="best"), "not `best`"),
        (changed(hc.bezout(P, "pairwise"), method="sorted"), "other coefficients"),
        (changed(hc.bezout([3, 5]), coefficients=[502, -301]), "not `short`"),
        (changed(hc.solve("x+y=1"), variables=["x", "x"]), "different names"),
    ]:
        assert not verdict and cause in " ".join(verdict.failures), verdict
    assert changed(hc.relation(["-0.73", "-3.60"]), norm_bound=5.09)


def test_a_claim_that_was_not_decided_is_not_valid():
    hard = hc.cell([pow(3, i, 2**127 - 1) for i in range(100, 170)])
    wide = hc.cell([pow(3, i, 2**31 - 1) for i in range(100, 700)])
    for result in (hard, wide):
        verdict = hc.verify({**result.to_dict(), "optimal": True}, time_limit=0)
        assert not verdict and not verdict.failures and "`optimal`" in verdict.unconfirmed[0]
    assert "`volume`" in changed(hc.cell(P), volume=3).unconfirmed[0]
