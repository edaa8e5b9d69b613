"""Seeded problems."""

from collections.abc import Callable
from itertools import count, islice
from math import comb, isqrt
from random import Random

Vector = list[int]
Matrix = list[Vector]


def uniform(rng: Random, n: int, bits: int) -> Vector:
    return [rng.randrange(1 - 2**bits, 2**bits) for _ in range(n)]


def fibonacci(n: int) -> Vector:
    numbers = [1, 1]
    while len(numbers) < n:
        numbers.append(numbers[-1] + numbers[-2])
    return numbers[:n]


def one_huge(rng: Random, n: int) -> Vector:
    p = uniform(rng, n, 10)
    p[rng.randrange(n)] = rng.getrandbits(200)
    return p


FAMILIES: dict[str, Callable[[Random, int], Vector]] = {
    "1..N": lambda _, n: list(range(1, n + 1)),
    "primes": lambda _, n: list(
        islice((k for k in count(2) if all(k % d for d in range(2, isqrt(k) + 1))), n)
    ),
    "Fibonacci numbers": lambda _, n: fibonacci(n),
    "powers of two": lambda _, n: [2**i for i in range(n)],
    "all equal": lambda _, n: [7] * n,
    "mostly zero": lambda rng, n: [x * (rng.random() < 0.1) for x in uniform(rng, n - 1, 32)] + [3],
    "one huge entry": one_huge,
    "sizes from 1 to 200 bits": lambda rng, n: [
        uniform(rng, 1, rng.randint(1, 200))[0] | 1 for _ in range(n)
    ],
    "a factor in all but the last": lambda rng, n: (
        [x * 1_000_003 for x in uniform(rng, n - 1, 16)] + [77]
    ),
}


def q_ary(rng: Random, n: int) -> Matrix:
    """[[I, H], [0, qI]] for a 30-bit prime q."""
    q, half = 1_073_741_789, n // 2
    top = [
        [int(i == j) for j in range(half)] + [rng.randrange(q) for _ in range(half)]
        for i in range(half)
    ]
    return top + [[q * (i == j) for j in range(n)] for i in range(half, n)]


def knapsack(rng: Random, n: int, bits: int) -> Matrix:
    return [[rng.getrandbits(bits)] + [int(i == j) for j in range(n)] for i in range(n)]


def dense(rng: Random, rows: int, columns: int, bits: int) -> Matrix:
    return [uniform(rng, columns, bits) for _ in range(rows)]


def identity(n: int) -> Matrix:
    return [[int(i == j) for j in range(n)] for i in range(n)]


def with_relations(rng: Random, n: int, bits: int, count: int = 1) -> Vector:
    """Each of the last entries is the sum of two others."""
    p = uniform(rng, n - count, bits)
    return p + [p[k % len(p)] + p[(k + 1) % len(p)] for k in range(count)]


def all_sizes(rng: Random, n: int, bits: int) -> Vector:
    return [uniform(rng, 1, rng.randint(1, bits))[0] or 1 for _ in range(n)]


def beside_identity(column: Vector) -> Matrix:
    return [[x, *unit] for x, unit in zip(column, identity(len(column)), strict=True)]


def gram_of(rows: Matrix) -> Matrix:
    return [[sum(x * y for x, y in zip(a, b, strict=True)) for b in rows] for a in rows]


def q_first(rng: Random, n: int, q: int = 1_073_741_789) -> Matrix:
    """[[qI, 0], [H, I]]"""
    rows = identity(n)
    for i, row in enumerate(rows):
        row[: n // 2] = [q * x if i < n // 2 else rng.randrange(q) for x in row[: n // 2]]
    return rows


def polynomial_shifts(rng: Random, n: int, bits: int) -> Matrix:
    """Coppersmith's basis for a root of x + a modulo a factor of the modulus."""
    modulus, a = rng.getrandbits(bits) | 1 << bits - 1, rng.getrandbits(bits // 2)
    bound, degree = 2 ** (bits // 4 - bits // 50), n // 2
    rows = [[0] * n for _ in range(n)]
    for i, row in enumerate(rows):
        power = min(i, degree)
        for k in range(power + 1):
            term = comb(power, k) * a**k * modulus ** (degree - power)
            row[i - k] = term * bound ** (i - k)
    return rows


def incidence(rng: Random, nodes: int, edges: int) -> Matrix:
    ends = [rng.sample(range(nodes), 2) for _ in range(edges)]
    return [[(a == node) - (b == node) for a, b in ends] for node in range(nodes)]


def reactions(rng: Random, species: int, count: int) -> Matrix:
    amounts = (-2, -1, -1, -1, 1, 1, 1, 2)
    columns = [
        {i: rng.choice(amounts) for i in rng.sample(range(species), rng.randint(2, 5))}
        for _ in range(count)
    ]
    return [[column.get(i, 0) for column in columns] for i in range(species)]


def transposed(rows: Matrix) -> Matrix:
    return [list(column) for column in zip(*rows, strict=True)]
