"""From bytes to text, in the one place that does it."""

import codecs
import re
import unicodedata
from collections.abc import Iterator

from ..model.errors import InputError
from .files import MAX_FILE_BYTES, FilePath, read_bytes
from .messages import quoted

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file; save it as plain xlsx or CSV",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"%PDF-": "a PDF; export the data as CSV",
    b"PK\x03\x04": "a workbook or an archive, where text is needed",
}
_LINE = re.compile(r".+\n?|\n")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1b]")
_FOREIGN_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][\x40-\xff]*+")
_SIGNS = "\xa0€£°²³«»“”„…•·©®™§µºª¿¡\u2018\u2019\u2013\u2014\xd7\xb4"
_WESTERN = "àáâãäåæçèéêëìíîïñòóôõöøùúûüÿßœ"
# On a few names, statistics cannot tell these pages apart, but their alphabets can.
_ALPHABETS = (
    ("cp1252", _WESTERN),
    ("cp1250", "ąćęłńóśźż"),
    ("cp1250", "áäčďéěíĺľňóôŕřšťúůýž"),
    ("cp1250", "áéíóöőúüűăâîşţčćđšž"),
    ("cp1254", "âçğ\u0131İîöşûü"),
    ("cp1252", "áðéíóúýþæö"),
    ("mac_roman", _WESTERN),
    ("cp850", _WESTERN),
)
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 949, 950)] + ["gb18030"]


class GuessNote(str):
    """A note on the encoding that was guessed."""


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """Return the text with plain line endings, and a note if its encoding had to be guessed."""
    return _text(data, encoding, "save it as UTF-8, or name its encoding with --encoding")


def read_text(path: FilePath, limit: int = MAX_FILE_BYTES) -> str:
    """Read a file whose encoding no option names, such as a study or a result."""
    return _text(read_bytes(path, limit), None, "save it as UTF-8")[0]


def lines(text: str) -> Iterator[str]:
    """Yield each line with its ending. Unlike `splitlines`, this counts as an editor does."""
    return (match[0] for match in _LINE.finditer(text))


def _text(data: bytes, encoding: str | None, advice: str) -> tuple[str, list[str]]:
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise InputError(f"this is {kind}")
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = marked or encoding or _unicode_form(data)
    chosen = known or _code_page(data, advice)
    text = _decoded(data, chosen, advice).lstrip("\ufeff").rstrip("\x1a\x00")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(f"line {line}: this is not text (it holds the byte {control[0]!r})")
    if not text or text.isspace():
        raise InputError("the file is empty")
    if known:
        return text, []
    sample = _foreign_words(data)[0].decode(chosen, errors="replace")
    return text, [GuessNote(f"text taken as {chosen}, as in {quoted(sample)} (--encoding)")]


def _unicode_form(data: bytes) -> str | None:
    head = data[:4096].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) / 8, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    if data.isascii() or b"\0" in head:
        return "utf-8" if data.isascii() else "latin-1"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "utf-8" if _is_damaged_utf8(data) else None
    return "utf-8"


def _is_damaged_utf8(data: bytes) -> bool:
    """Rows pasted together from two encodings are wrong in any one code page."""
    words = [word.decode("utf-8", errors="replace") for word in _foreign_words(data)]
    sound = [word for word in words if "\ufffd" not in word]
    return 2 * len(sound) >= len(words)


def _foreign_words(data: bytes) -> list[bytes]:
    words: dict[bytes, None] = {}
    for match in _FOREIGN_WORD.finditer(data):
        words[match[0][:200]] = None
        if len(words) == 500:
            break
    return list(words)


def _code_page(data: bytes, advice: str) -> str:
    words = _foreign_words(data)
    for page, alphabet in _ALPHABETS:
        if all(_is_spelled_in(word.decode(page, errors="replace"), alphabet) for word in words):
            return page
    for page in ("cp1251", "cp1253"):
        if _are_names([word.decode(page, errors="replace") for word in words]):
            return page
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best()
    if best is None:
        line = data.count(b"\n", 0, data.find(words[0])) + 1
        raise InputError(f"line {line}: the text is in an unknown encoding; {advice}")
    return best.encoding


def _are_names(words: list[str]) -> bool:
    """Misread, a word in Cyrillic or Greek has capitals in odd places."""
    regular = (word.isalpha() and (word[1:].islower() or word.isupper()) for word in words)
    return all(regular) and any(word.istitle() and len(word) > 3 for word in words)


def _is_spelled_in(word: str, alphabet: str) -> bool:
    foreign = [letter for letter in word if not letter.isascii()]
    if not set(foreign) <= set(alphabet + alphabet.upper() + _SIGNS):
        return False
    # Another script, misread, is all accents; another Latin page has signs or capitals mid-word.
    if len(foreign) > 3 and len(foreign) == len(word):
        return False
    shape = "".join(_shape(letter) for letter in word)
    return not re.search(r"[aAeE]![aAeE]|^![ae]|[ae]E", shape)


def _shape(letter: str) -> str:
    if unicodedata.category(letter) not in ("Ll", "Lu"):
        return " " if letter.isascii() or letter in "\xa0\u2019\u2013\u2014\xb4«“„¿¡" else "!"
    shape = "a" if letter.isascii() else "e"
    return shape.upper() if letter.isupper() else shape


def _decoded(data: bytes, encoding: str, advice: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: the text is not valid {encoding}; {advice}") from None
    except (LookupError, ValueError):
        raise InputError(
            f"--encoding {quoted(encoding)} is unknown; try utf-8, utf-16 or cp1252"
        ) from None
