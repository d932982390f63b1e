"""Turning somebody's Markdown into HTML that is safe to put in a page, with formulas and pictures.

As in Jupyter, the formulas are set aside while the Markdown is read, since a line such as `- 1` in
one of them is no list. Cleaning comes last, so nothing that is done before it has to be trusted.
"""

import base64
import html
import re
from collections.abc import Callable
from urllib.parse import unquote, unquote_to_bytes

import nh3
from markdown_it import MarkdownIt

from pplab_teacher.grading.entries import Unreadable
from pplab_teacher.grading.formulas import FORMULA, set_formula
from pplab_teacher.grading.limits import CELL_CHARACTERS
from pplab_teacher.grading.pictures import Gallery

MATHML_TAGS = {
    *("math", "mfrac", "mi", "mmultiscripts", "mn", "mo", "mover", "mpadded"),
    *("mphantom", "mprescripts", "mroot", "mrow", "mspace", "msqrt", "mstyle", "msub", "msubsup"),
    *("msup", "mtable", "mtd", "mtext", "mtr", "munder", "munderover"),
}
MATHML_ATTRIBUTES = {
    *("accent", "accentunder", "columnalign", "depth", "display", "displaystyle", "fence", "form"),
    *("height", "largeop", "linethickness", "lspace", "mathcolor", "mathvariant", "maxsize"),
    *("minsize", "movablelimits", "notation", "rspace", "scriptlevel", "stretchy", "width"),
}
TAGS = nh3.ALLOWED_TAGS | MATHML_TAGS | {"font", "tfoot"}
ATTRIBUTES = {
    "a": {"href"},
    "img": {"src", "alt", "width", "height"},
    "ol": {"start"},
    "b": {"style"},
    "span": {"style", "title"},
    "td": {"colspan", "rowspan"},
    "th": {"colspan", "rowspan"},
    **dict.fromkeys(MATHML_TAGS, MATHML_ATTRIBUTES),
}
# Those that can carry meaning, as when a word processor raises an exponent.
STYLES = {"color", "font-style", "font-weight", "text-decoration", "vertical-align"}
LINK = re.compile(r"https?://|mailto:", re.I)  # how a link must begin, or else only its text stays

# Where a dollar sign or a backslash begins no formula.
NO_FORMULA = (
    r"(?<!`)(?P<fence>`{3,})(?!`).*?(?P=fence)"  # a block of code
    r"|(?<!`)(?P<ticks>`{1,2})(?!`)(?:(?!\n\n).)+?(?P=ticks)"  # code in a line
    r"|!\[[^\]\n]*\]"  # a picture's description
    r"|<(?:img|a) [^<>]*=[^<>]*>"  # an address in HTML
    r"|\\\\?\$"  # a dollar sign that is meant as one
)
FORMULA_OR_NOT = re.compile(f"{NO_FORMULA}|(?P<formula>{FORMULA})", re.S)
# A formula that is set aside leaves its number between two characters that no script has.
STAND_IN = re.compile("\ue000([0-9]+)\ue001")
PICTURE = re.compile(r"""<img\b(?:"[^"]*"|'[^']*'|[^"'<>])*>""", re.I)
# A tag whose attributes all have values, except perhaps `open`.
TAG = r"""</?(?P<tag>\w+)(?:\s+(?:[\w-]+\s*=\s*(?:"[^"]*"|'[^']*'|[^\s"'<>]+)|open))*\s*/?>"""
NAME_CHARACTERS = 200  # of a picture's address that are quoted when it cannot be shown


class _Markdown(MarkdownIt):
    """Markdown with tables, which takes any address for a link or picture. Cleaning sifts them."""

    def __init__(self, **options: bool) -> None:
        super().__init__("commonmark", options)
        self.enable(["table", "strikethrough"])

    def validateLink(self, url: str) -> bool:
        return True


NOTEBOOK_MARKDOWN = _Markdown(html=True)
COMMENT_MARKDOWN = _Markdown(html=False, breaks=True)  # In a spreadsheet, "<" is never a tag.


class Typesetter:
    """Sets the texts and pictures of one cell or file as HTML.

    `find` gives the content of the picture at an address such as "attachment:proof.png", or raises
    Unreadable. Whatever cannot be shown is named in its place, and added to `left_out`.
    """

    def __init__(self, gallery: Gallery, find: Callable[[str], bytes], left_out: list[str]) -> None:
        self._gallery = gallery
        self._find = find
        self._left_out = left_out
        self._sources: set[str] = set()  # the only addresses that a cleaned picture may have
        self.addresses: set[str] = set()  # of the pictures so far, as the texts have them

    def markdown(self, text: str) -> str:
        """The HTML for a notebook's text cell."""
        return self._set(text, lambda text: _false_tags_as_text(NOTEBOOK_MARKDOWN.render(text)))

    def comment(self, text: str) -> str:
        """The HTML for a teacher's comment."""
        return self._set(text, COMMENT_MARKDOWN.render)

    def web_page(self, page: str) -> str:
        """The text, formulas and pictures of an HTML file, with nothing that could run."""
        without_code = re.sub(r"(?is)<(script|style)\b.*?(?:</\1>|\Z)", "", page)
        return self._set(PICTURE.sub(_as_formula_if_one, without_code), str, is_html=True)

    def code(self, text: str) -> str:
        """The HTML that shows some code, or what it printed, as it stands."""
        return f"<pre>{html.escape(text[:CELL_CHARACTERS])}</pre>{self._notice_if_cut(text)}"

    def picture(self, address: str, description: str = "") -> str:
        """The HTML that shows the picture at an address, or else says why it cannot be shown."""
        self.addresses.add(address)
        name = address.removeprefix("attachment:")[:NAME_CHARACTERS]
        try:
            content = self._content_at(address)
        except Unreadable as why:
            return self.notice(f"the picture {name} {why}")
        return self.picture_of(name, content, description)

    def picture_of(self, name: str, content: bytes, description: str = "") -> str:
        """The HTML that shows a picture, or else says why it cannot be shown."""
        try:
            source = self._gallery.add(content)
        except Unreadable as why:
            return self.notice(f"the picture {name} {why}")
        self._sources.add(source)
        # Knowing the sizes, a browser lays out a whole class's photos and loads only those in view.
        size = self._gallery.size_of(source)
        room = f' width="{size[0]}" height="{size[1]}"' if size else ""
        return f'<img src="{source}" alt="{html.escape(description or name)}"{room} loading="lazy">'

    def _content_at(self, address: str) -> bytes:
        """The content of the picture at an address. Nothing is ever fetched."""
        if re.match(r"(?i)(https?:)?//", address):
            raise Unreadable("is on the internet, and was not fetched")
        if address.startswith("data:"):
            header, _, content = address.partition(",")
            return decode(content) if header.endswith(";base64") else unquote_to_bytes(content)
        return self._find(address)

    def _set(self, text: str, to_html: Callable[[str], str], *, is_html: bool = False) -> str:
        """Clean HTML for a text, which `to_html` converts once its formulas are set aside."""
        formulas = []

        def set_aside(found: re.Match[str]) -> str:
            if not found["formula"]:
                return found[0]
            latex = _text_of_html(found[0]) if is_html else found[0]
            formula = FORMULA_OR_NOT.fullmatch(latex) or found
            formulas.append(set_formula(formula))
            return f"\ue000{len(formulas) - 1}\ue001"

        def put_back(stand_in: re.Match[str]) -> str:
            number = int(stand_in[1])
            return formulas[number] if number < len(formulas) else ""

        page = to_html(FORMULA_OR_NOT.sub(set_aside, text[:CELL_CHARACTERS]))
        page = PICTURE.sub(self._picture_in_place_of, page)
        page = STAND_IN.sub(put_back, page)
        return self._clean(page) + self._notice_if_cut(text)

    def _picture_in_place_of(self, tag: re.Match[str]) -> str:
        """Our own HTML for the picture that an `<img>` tag asks for."""
        address = _attribute(tag[0], "src")
        if not address.startswith("data:"):
            address = unquote(address)
        return self.picture(address, _attribute(tag[0], "alt"))

    def _clean(self, page: str) -> str:
        """The HTML with only harmless tags and links, and only the pictures that we put in it."""

        def checked(tag: str, attribute: str, value: str) -> str | None:
            if attribute == "src" and value not in self._sources:
                return None
            if attribute == "href" and not LINK.match(value):
                return None
            return value

        return nh3.clean(
            page,
            tags=TAGS,
            attributes=ATTRIBUTES,
            attribute_filter=checked,
            filter_style_properties=STYLES,
            url_schemes={"http", "https", "mailto", "data"},
            set_tag_attribute_values={"img": {"loading": "lazy"}, "details": {"open": ""}},
        )

    def _notice_if_cut(self, text: str) -> str:
        """A notice if a text is longer than the limit, and otherwise ""."""
        excess = len(text) - CELL_CHARACTERS
        if excess <= 0:
            return ""
        return self.notice(f"the last {excess:,} characters of a text are past the limit")

    def notice(self, what: str) -> str:
        """Record that something is left out, and return the HTML that says so in its place."""
        self._left_out.append(what)
        return f"<mark>Not shown: {html.escape(what)}.</mark>"


def decode(base_64: str) -> bytes:
    """The content of a picture that is written in base 64. Raises Unreadable if it is damaged."""
    try:
        return base64.b64decode(unquote(base_64) + "==")  # Its padding may have been left off.
    except ValueError:
        raise Unreadable("is damaged") from None


def _false_tags_as_text(page: str) -> str:
    """The HTML with every "<" written as text, unless it begins a tag that cleaning will keep.

    So the marker reads all that was typed, be it "a<b and c>d" or "<script>".
    """

    def kept_or_escaped(found: re.Match[str]) -> str:
        is_kept = found["tag"] and found["tag"].lower() in TAGS
        return found[0] if is_kept else html.escape(found[0])

    return re.sub(f"{TAG}|<", kept_or_escaped, page)


def _as_formula_if_one(picture: re.Match[str]) -> str:
    """An `<img>` tag, or its LaTeX if Canvas's editor made it of a formula."""
    latex = _attribute(picture[0], "data-equation-content")
    return rf"\({html.escape(latex)}\)" if latex else picture[0]


def _text_of_html(fragment: str) -> str:
    """What a piece of HTML says, without its tags."""
    return html.unescape(re.sub(r"<[^<>]*>", " ", fragment))


def _attribute(tag: str, name: str) -> str:
    """The value of an attribute in an HTML tag, or "" if it has none."""
    found = re.search(rf"""(?i)\s{name}\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))""", tag)
    if found is None:
        return ""
    return html.unescape(found[1] or found[2] or found[3] or "").strip()
