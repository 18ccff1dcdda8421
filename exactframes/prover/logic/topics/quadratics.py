"""What follows if a quadratic function of a column is nowhere negative."""

from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.prover.algebra.normal_form import NormalForm
from exactframes.prover.logic import forms, theorems
from exactframes.prover.logic.context import Context, against_zero, gap, opened
from exactframes.prover.logic.known import Known


def _make_hermitian(context: Context, known: Known, m: Expr) -> None:
    """A complex form is real only if its matrix is Hermitian."""
    if context.reduced(tree.sub(m, tree.adjoint(m))):
        (always,) = theorems.instance(theorems.says("nonnegative-form"), theorems.PREMISES, [m])
        inner = Context(context.shared, context)
        inner.done.add(("prepared", known.says))
        if found := context.shared.proves(inner, always, 1):
            context.done.add(("prepared", known.says))
            context.cite("nonnegative-form", m, given=[found], meet=True)


def minima(context: Context) -> None:
    """Its matrix is psd, and it has a least value. A bound on norms is squared first."""
    for known in context.having("forall"):
        variable = known.says.args[0]
        if variable.is_scalar or variable.shape[1].fixed != 1:
            continue
        x, algebra = tree.symbol("?x", variable.kind, variable.shape), NormalForm()
        atom = opened(known.says, x)
        if atom.op == "or" and atom.args[:-1] == (against_zero("=", x),):
            atom = atom.args[-1]
        if atom.op == "not" and atom.args[0].op in (">=", ">"):
            atom = tree.compare(">=", *atom.args[0].args[::-1])
        is_bound = atom.op in (">=", ">") and atom.args[0].is_scalar and context.exists(atom)
        if not is_bound or not context.first_time("minimum", known.says):
            continue
        q = tree.sub(*map(forms.squared, atom.args)) if forms.has_root(atom) else gap(atom)
        written = forms.quadratic(algebra, q, x)
        m = algebra.spell(algebra.of(forms.hermitian_part(written)))
        b = forms.linear(algebra, q, x)
        varying = forms.sandwich(x, m), tree.mul(tree.adjoint(b), x), tree.mul(tree.adjoint(x), b)
        c = algebra.spell(algebra.of(tree.sub(q, tree.add(*varying))))
        if x.kind == "complex" and x not in tree.symbols([m]):
            _make_hermitian(context, known, written)
        if x in tree.symbols([m, b, c]) or not (algebra.of(b) or algebra.of(c)):
            continue
        name = "real-quadratic" if x.kind == "real" else "quadratic"
        always = theorems.instance(theorems.says(name), theorems.PREMISES, [m, b, c])[0]
        context.done.add(("prepared", known.says))
        if found := context.shared.proves(Context(context.shared, context), always, 0):
            before = context.vectors()
            context.cite(name, m, b, c, given=[found], meet=True)
            for least in (y for y in context.vectors() if y not in before):
                context.probes += [tree.sub(y, least) for y in before if y.shape == least.shape]
