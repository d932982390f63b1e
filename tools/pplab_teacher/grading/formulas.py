"""Finding the formulas in a text, and setting them as MathML, which a browser shows by itself."""

import html
import re
from functools import lru_cache
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element

# Any one character, but not the end of a paragraph. A backslash takes the next one with it.
_INSIDE = r"(?:\\.|(?!\n[ \t]*\n)[^\\])"
# Jupyter writes \\[ where LaTeX has \[. Within a line, as in E\[N\], that is Markdown's bracket.
_OPENING_BRACKET = r"\\\\\[|(?<![^\n>])\\\[|\\\[\s"
# A formula with its delimiters.
FORMULA = (
    rf"\$\$(?P<dollars_apart>{_INSIDE}+?)\$\$"
    rf"|\$(?P<dollars_in_line>{_INSIDE}+?)\$"
    r"|(?P<environment>\\begin\{(?P<kind>[a-z]+\*?)\}.*?\\end\{(?P=kind)\})"
    rf"|(?:{_OPENING_BRACKET})(?P<brackets_apart>{_INSIDE}+?)\\\\?\]"
    rf"|\\\\?\((?P<brackets_in_line>{_INSIDE}+?)\\\\?\)"
)
# Environments of several lines that Jupyter knows and the converter does not. Each is set as
# `align*`. So is `align`, whose lines Jupyter does not number.
_LINES = r"\\(begin|end)\{(?:align|aligned|eqnarray|gather|gathered|multline|split)\*?\}"
# A few short definitions can expand to gigabytes, so a formula that has any is shown as typed.
_DEFINITION = r"\\(?:[gex]?def|let|(?:re)?new(?:command|environment))(?![a-zA-Z])"
_RELATIONS = {"~", "∼", "⟹", "⟺"}  # which the converter sets without space around them
_FORMULAS_REMEMBERED = 2000  # A class writes the same short formulas again and again.


def set_formula(formula: re.Match[str]) -> str:
    """The HTML for a match of `FORMULA`, with the LaTeX as its tooltip. It has yet to be cleaned.

    A formula that cannot be converted is shown as it was typed.
    """
    in_line = formula["dollars_in_line"] or formula["brackets_in_line"]
    apart = formula["dollars_apart"] or formula["environment"] or formula["brackets_apart"]
    latex = in_line or apart
    mathml = _as_mathml(latex, "inline" if in_line else "block")
    if mathml is None:
        return f"<code>{html.escape(formula[0])}</code>"
    return f'<span title="{html.escape(latex.strip())}">{mathml}</span>'


@lru_cache(maxsize=_FORMULAS_REMEMBERED)
def _as_mathml(latex: str, display: str) -> str | None:
    """Some LaTeX as MathML, or None if it cannot be converted. `display` is "inline" or "block"."""
    if re.search(_DEFINITION, latex):
        return None
    try:
        math = convert_to_element(_in_known_commands(latex), display=display)
    except Exception:  # The converter has an exception for each kind of slip.
        return None
    for element in math.iter():
        # The converter writes its own symbols as entities, and leaves a typed "<" as it is.
        element.text = html.unescape(element.text or "")
        if element.tag == "mi" and re.fullmatch("[a-z]{2,}", element.text):
            element.text += "\N{THIN SPACE}"  # or else \log x would read "logx"
        elif element.tag == "mi" and element.text in _RELATIONS:
            element.tag = "mo"
    return ElementTree.tostring(math, encoding="unicode")


def _in_known_commands(latex: str) -> str:
    """The same formula, in commands that the converter knows and a browser can show."""
    latex = re.sub(r"\\label\{[^{}]*\}|\\(?:nonumber|notag)\b", "", latex)
    latex = re.sub(r"\\tag\*?\{([^{}]*)\}", r"\\qquad\\text{(\1)}", latex)
    latex = re.sub(r"\\text\{[^{}]*\}", _with_inner_formulas_outside, latex)
    latex = re.sub(_LINES, r"\\\1{align*}", latex)
    # A browser breaks a line only between the rows of a table.
    has_rows = r"\begin" in latex or r"\substack" in latex
    if r"\\" in latex and not has_rows:
        return rf"\begin{{array}}{{c}}{latex}\end{{array}}"
    return latex


def _with_inner_formulas_outside(text: re.Match[str]) -> str:
    """A text such as `\\text{if $x$ is}`, written as `\\text{if }x\\text{ is}`."""
    return re.sub(r"\$([^$]+)\$", r"}\1\\text{", text[0]).replace(r"\text{}", "")
