"""The expression tree, the claims language, and bridges to and from them."""
