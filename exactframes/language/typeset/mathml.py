"""Expressions as MathML Core, which browsers set with no script."""

from collections.abc import Sequence
from html import escape


class MathML:
    """A `typesetting.Notation`. Each method returns one element."""

    def name(self, text: str) -> str:
        return f"<mi>{escape(text)}</mi>"

    def word(self, text: str) -> str:
        if len(text) == 1:
            return f'<mi mathvariant="normal">{escape(text)}</mi>'
        return f'<mo lspace="0.17em" rspace="0">{escape(text)}</mo>'

    def words(self, text: str) -> str:
        """A browser drops a plain space at either end."""
        return f"<mtext>{escape(text).replace(' ', '&#160;')}</mtext>"

    def digits(self, text: str) -> str:
        return f"<mn>{escape(text)}</mn>"

    def sign(self, symbol: str) -> str:
        return f"<mo>{escape(symbol)}</mo>"

    def bracket(self, symbol: str) -> str:
        return f'<mo lspace="0" rspace="0" stretchy="false">{escape(symbol)}</mo>'

    def row(self, *parts: str) -> str:
        return f"<mrow>{''.join(parts)}</mrow>"

    def fenced(self, left: str, inner: str, right: str) -> str:
        tall = "<mtable>" in inner or "<mfrac>" in inner
        fence = f'<mo lspace="0" rspace="0" stretchy="{str(tall).lower()}">'
        return self.row(f"{fence}{left}</mo>", inner, f"{fence}{right}</mo>")

    def fraction(self, top: str, bottom: str) -> str:
        return f"<mfrac>{top}{bottom}</mfrac>"

    def above(self, base: str, script: str) -> str:
        return f"<msup>{base}{script}</msup>"

    def below(self, base: str, script: str) -> str:
        return f"<msub>{base}{script}</msub>"

    def limits(self, symbol: str, lower: str, upper: str) -> str:
        return f"<munderover>{self.sign(symbol)}{lower}{upper}</munderover>"

    def root(self, inner: str) -> str:
        return f"<msqrt>{inner}</msqrt>"

    def bar(self, inner: str) -> str:
        return f'<mover class="bar" accent="true">{inner}<mo>‾</mo></mover>'

    def matrix(self, rows: Sequence[Sequence[str]]) -> str:
        cells = ("".join(f"<mtd>{cell}</mtd>" for cell in row) for row in rows)
        table = "".join(f"<mtr>{row}</mtr>" for row in cells)
        return f'<mrow class="matrix"><mo>[</mo><mtable>{table}</mtable><mo>]</mo></mrow>'
