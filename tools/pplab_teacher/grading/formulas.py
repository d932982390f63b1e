"""Finding the formulas in a text, and setting them as MathML, which a browser shows by itself."""

import html
import re
import unicodedata
from functools import lru_cache
from itertools import pairwise
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element

# Any one character, but not the end of a paragraph. A backslash takes the next one with it, and
# \text{...} is taken whole, since it may have dollar signs of its own.
_INSIDE = r"(?>\\text\{[^{}\n]*\}|\\.|(?!\n[ \t]*\n)[^\\])"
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
_RELATIONS = {"∼", "⟹", "⟺", "⟂"}  # which the converter sets without space around them
_OVERLINE = "\N{HORIZONTAL BAR}"
_STROKE = "\N{BIG SOLIDUS}"  # which few fonts have
_PER_CENT = "\N{FULLWIDTH PERCENT SIGN}"  # stands in for "%", after which LaTeX drops the line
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
        element.text = html.unescape(element.text or "").replace(_PER_CENT, "%")
    for element in list(math.iter()):
        _touch_up(element)
        _join_negations(element)
    return ElementTree.tostring(math, encoding="unicode")


def _touch_up(element: ElementTree.Element) -> None:
    """Change an element of MathML that a browser would show unlike Jupyter."""
    text = (element.text or "").replace("~", "∼")
    if element.tag == "mi" and text in _RELATIONS:
        element.tag = "mo"
        element.text = text
    elif element.tag == "mi" and re.fullmatch("[a-z]{2,}", text):
        element.text = f"{text}\N{THIN SPACE}"  # or else \log x would read "logx"
    elif element.tag == "menclose":  # Only some browsers know it, so the style sheet draws it.
        element.tag = "mrow"
    elif element.tag == "mover" and element[-1].text == _OVERLINE:  # which would not stretch
        element.remove(element[-1])
        element.tag = "mrow"
        element.attrib = {"notation": "top"}


def _join_negations(parent: ElementTree.Element) -> None:
    """Put the stroke of each \\not among these elements through the sign after it."""
    for stroke, sign in pairwise(list(parent)):
        if stroke.tag == "mpadded" and "".join(stroke.itertext()) == _STROKE and sign.text:
            parent.remove(stroke)
            sign.text = unicodedata.normalize(
                "NFC", sign.text + "\N{COMBINING LONG SOLIDUS OVERLAY}"
            )


def _in_known_commands(latex: str) -> str:
    """The same formula, in commands that the converter knows and a browser can show."""
    latex = re.sub(r"\\label\{[^{}]*\}|\\(?:nonumber|notag)\b", "", latex)
    latex = re.sub(r"\\tag\*?\{([^{}]*)\}", r"\\qquad\\text{(\1)}", latex)
    latex = re.sub(r"\\text\{[^{}]*\}", _with_inner_formulas_outside, latex)
    latex = re.sub(r"\\?%", _PER_CENT, latex)
    latex = re.sub(r"\\\\\[[-\d.]+ ?[a-z]{2}\]", r"\\\\", latex)  # the extra space in \\[4pt]
    latex = re.sub(r"(\\math(?:bb|bf|cal)) +(\w)", r"\1{\2}", latex)
    latex = re.sub(_LINES, r"\\\1{align*}", latex)
    # A browser breaks a line only between the rows of a table.
    has_rows = r"\begin" in latex or r"\substack" in latex
    if r"\\" in latex and not has_rows:
        return rf"\begin{{array}}{{c}}{latex}\end{{array}}"
    return latex


def _with_inner_formulas_outside(text: re.Match[str]) -> str:
    """A text such as `\\text{if $x$ is}`, written as `\\text{if }x\\text{ is}`."""
    return re.sub(r"\$([^$]+)\$", r"}\1\\text{", text[0]).replace(r"\text{}", "")
