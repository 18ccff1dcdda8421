from exactframes.readers import read_string
from tests.readers.oracle import ALAMOUTI, H2, H4, SKEW, UNIT_H2, assert_matrix


def test_markdown_page():
    page = r"""# Gates

It works 100% of the time: $\frac{1}{\sqrt2}\begin{bmatrix}1&1\\1&-1\end{bmatrix}$.

```python
R = np.array([[1, 1], [-1, 1]])
```

```math
\begin{pmatrix} x_1 & x_2 \\\\ -x_2^* & x_1^* \end{pmatrix}
```

| Name | Year |
|---|---|
| Paley | 1933 |
| Baumert | 1962 |

| Run | A | B | C | D |
|----:|:-:|:-:|:-:|:-:|
| 1 | + | + | + | + |
| 2 | - | + | - | + |
| 3 | - | + | + | - |
| 4 | - | - | + | + |

    ++
    -+

<!-- $\begin{bmatrix}1&2\\3&4\end{bmatrix}$ -->
```sh
pip install 2 3
```
Or `[1 1; 1 -1]`.
"""
    found = read_string(page)
    assert [item.line for item in found] == [3, 6, 10, 18, 25, 32]
    for item, expected in zip(found, (UNIT_H2, SKEW, ALAMOUTI, H4, SKEW, H2), strict=True):
        assert_matrix(item, expected)
