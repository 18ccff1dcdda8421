"""Closed statements: true, false, without a value, or not decided."""

import pytest

from exactframes.exact.budget import OutOfReach, time_limit
from exactframes.exact.scalars import Undefined
from exactframes.language.claims import Relation
from exactframes.language.evaluate import Evaluator
from exactframes.language.parser import parse_statement
from exactframes.prover.counterexamples.instances import holds

TRUE = """
pd([2, 1; 1, 2]) and psd([1, 1; 1, 1]) and not pd([1, 1; 1, 1]) and not psd([1, 1; 0, 1])
not psd(i) and not pd(1 + i) and pd([2, i; -i, 2])
[2, 1; 0, 2] >= [1, 1; 0, 1] and not [2, 1; 0, 2] >= I(2) and not I(2) > I(2)
rank([1, 2; 2, 4]) = 1 and eigenvalue(3, [2, 1; 1, 2]) and not eigenvalue(2, [2, 1; 1, 2])
upper([1, 2, 3; 0, 4, 5]) and lower([1; 2; 3]) and not upper([1; 2]) and not diagonal([1, 1])
integer(sqrt(2)*cos(pi/4)) and not integer(sqrt(2)) and not integer(i) and not integer(1/2)
adj([1, 2; 3, 4]) = [4, -2; -3, 1] and adj(0) = 1 and adj([1, 0, 0; 0, 2, 0; 0, 0, 0])[3, 3] = 2
rho([0, -2; 1, 0]) = sqrt(2) and rho([0, 1, 0; 0, 0, 1; 2, 0, 0])^3 = 2 and rho([0, 1; 0, 0]) = 0
sqrtm([2, 1; 1, 1])^2 = [2, 1; 1, 1] and sqrtm([1, 1; 1, 1]) = [1, 1; 1, 1]/sqrt(2)
eigmin([2, 1; 1, 2]) = 1 < eigmax([2, i; -i, 2]) = 3
log(1) = 0 and log(12) = 2*log(2) + log(3) and log(1/2) < 0 and log(sqrt(8)) = 3*log(2)/2
log(exp(3)) = 3 and exp(log(5)/2) = sqrt(5) and log(pi) > 1 and log(1 + sqrt(2)) < 1
min(1, sqrt(2)) = 1 and max(pi, 3) = pi
forall(k = 1..5, k^2 <= 25) and not exists(k = 1..5, 2^k = 12) and forall(k = 3..2, 0 = 1)
forall(j = 1..3, forall(k = 1..j, k <= 3 and rank([j, k; k, j]) >= 1))
forall(j = 1..3, exists(k = 1..3, j + k = 4))
forall(real t, (t + 1)^2 = t^2 + 2*t + 1) and forall(real t, t^4 - t + 1 > 0)
forall(real t, t/t = 1) and not exists(real t, 1/t = 0) and forall(positive c, c + 1/c >= 2)
exists(real t, t^3 = t + 1) and not exists(real t, t^2 = -1) and exists(complex z, z^2 = -1)
not exists(integer k, 2*k = 1) and not exists(integer k, 0 < k < 1) and exists(integer k, k > 99)
forall(x: 2 x 1, [1, 2; 3, 4]*x = 0 => x = 0) and not forall(x: 2 x 1, [1, 2; 2, 4]*x = 0 => x = 0)
exists(x: 2 x 1, x != 0 and [2, 1; 1, 2]*x = 3*x) and not exists(x: 2 x 1, x != 0 and I(2)*x = 2*x)
not exists(B: 2 x 2, [1, 2; 2, 4]*B = I) and exists(complex B: 2 x 2, [1, i; 2, 4]*B = I)
forall(x: 2 x 1, x != 0 => x'*[2, 1; 1, 2]*x > 0) and forall(x: 2 x 1, x'*[0, 1; -1, 0]*x = 0)
not forall(complex x: 2 x 1, x'*[0, 1; -1, 0]*x = 0)
not forall(x: 2 x 1, x != 0 => x'*[1, 7; 7, 49]*x > 0)
exists(x: 2 x 1, x'*[100, 701; 701, 4914]*x < 0)
forall(x: 2 x 1, norm(x) = 1 => x'*[2, 1; 1, 2]*x <= 3)
exists(x: 2 x 1, norm(x) = 1 and x'*[2, 1; 1, 2]*x >= 3)
exists(x: 2 x 1, norm(x) = 1 and x'*[2, 1; 1, 2]*x > 2.999)
forall(x: 2 x 1, norm(x) <= 1 => norm([1, 1; 0, 1]*x) <= norm([1, 1; 0, 1]))
forall(complex x: 2 x 1, norm([1, i; 0, 1]*x) <= 2*norm(x))
forall(x: 2 x 1, x'*[2, 1; 1, 2]*x/(x'*x) >= 1)
forall(x: 2 x 1, [1, -2]*x = 0 and x != 0 => x'*[1, 0; 0, -1]*x > 0)
forall(x: 2 x 1, forall(y: 2 x 1, 2*x'*y <= x'*x + y'*y))
forall(complex t, eigenvalue(t, [-1, 2; -2, -1]) => re(t) < 0)
forall(complex t, eigenvalue(t, [0, 1, 0; 0, 0, 1; 1, 1, 0]) => abs(t) < 4/3 and t^3 = t + 1)
exists(complex t, eigenvalue(t, [0, 1, 0; 0, 0, 1; 1, 1, 0]) and im(t) < 0)
not exists(real t, eigenvalue(t, [0, 1; -1, 0]))
not exists(real t, exists(x: 2 x 1, x != 0 and [0, 1; -1, 0]*x = t*x))
forall(complex t, forall(complex x: 2 x 1, x != 0 and [0, 1; -1, 0]*x = t*x => re(t) = 0))
exists(B: 2 x 2, B'*B = [2, 1; 1, 2]) and exists(real c, forall(x: 2 x 1, 7*x'*x <= c*x'*x))
not forall(complex z, psd(z*conj(z) + z - conj(z))) and not forall(complex z, conj(z) - z >= 0)
forall(real t, [1, t; t, 1] >= 0 <=> t^2 <= 1)
not exists(B: 2 x 2, B'*B = [1, 2; 2, 1]) and not exists(B: 2 x 2, B'*B <= [1, 2; 2, 1])
exists(pd P: 2 x 2, [-1, 9; 0, -2]'*P + P*[-1, 9; 0, -2] < 0)
not exists(pd P: 2 x 2, [-1, 2; 2, -1]'*P + P*[-1, 2; 2, -1] < 0)
not exists(pd P: 2 x 2, [0, 1; -1, 0]'*P*[0, 1; -1, 0] < P)
forall(b: 2 x 1, exists(x: 3 x 1, [1, 2, 3; 4, 5, 6]*x = b))
not forall(b: 2 x 1, exists(x: 2 x 1, [1, 1; 0, 0]*x = b))
forall(complex b: 2 x 1, exists(complex x: 2 x 1, [1, i; 0, 1]*x = b))
not forall(complex b: 2 x 1, exists(x: 2 x 1, x = b))
"""
UNDEFINED = """
1 = 1 or 1/0 = 1
0 = 1 => inv([1, 1; 1, 1]) = I
0 = 1 and i > 0
1 = 1 or min(i, 1) = 1
1 = 1 or log(0) = 1
log(-1) = 0
log(i) = 0
1 = 1 or eigmin([1, 1; 0, 1]) = 1
1 = 1 or sqrtm([1, 2; 2, 1]) = I
exists(real t, t = 0 or t = 1/0)
forall(real t, t = t or 1 >= i)
"""
# Each is true, and each would be called false if a failed search counted, or the other way round.
NOT_DECIDED = """
forall(real t, exp(t) >= 1 + t)
exists(real t, exp(t) = 3 + t)
exists(real t, cos(t) = t)
forall(integer k, integer(k*(k + 1)/2))
exists(integer k, 2^k = 4^40)
forall(x: 2 x 1, x[1, 1]^4 + x[2, 1]^4 + 1 >= 3*x[1, 1]*x[2, 1] - 1)
forall(X: 2 x 2, rank(X*X) <= rank(X))
forall(real s, exists(real t, t^3 + t = s))
"""


def truth(text):
    with time_limit(20):
        return holds(Evaluator({}), Relation.of(parse_statement(text, {})))


@pytest.mark.parametrize("text", TRUE.strip().splitlines())
def test_a_true_statement_holds_and_its_negation_does_not(text):
    assert truth(text) is True
    assert truth(f"not ({text})") is False


@pytest.mark.parametrize("text", UNDEFINED.strip().splitlines())
def test_no_short_circuit_hides_a_missing_value(text):
    with pytest.raises(Undefined):
        truth(text)


@pytest.mark.parametrize("text", NOT_DECIDED.strip().splitlines())
def test_a_failed_search_decides_nothing(text):
    with pytest.raises(OutOfReach, match="not decided"):
        truth(text)
    assert truth(f"({text}) or 1 = 1") is True
    assert truth(f"({text}) and 0 = 1") is False
