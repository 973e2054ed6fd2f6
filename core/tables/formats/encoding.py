"""Which characters the bytes of a text file stand for."""

import codecs
import re
from dataclasses import dataclass
from typing import BinaryIO

from core.errors import InputError
from core.progress import Progress
from core.tables.options import Alternative, Ambiguity
from core.wording import shortened

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp932": "Japanese",
    "gbk": "Simplified Chinese",
    "cp949": "Korean",
    "cp950": "Traditional Chinese",
    "cp874": "Thai",
    "cp850": "Western European, DOS",
    "mac_roman": "Western European, Macintosh",
}
# The letters beyond ASCII of each language. A right reading seldom mixes two of these.
_ALPHABETS = {
    "cp1252": ("äöüßé", "àâçéèêëîïôùûœ", "áéíóúüñ", "áàâãçéêíóôõú", "àèéìòù", "åäöé", "æøåé"),
    "cp1250": ("áčďéěíňóřšťúůýž", "áäčďéíľňóôšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıöşüâ\u0307",),
}
# The bytes of the everyday characters of each East Asian code page.
_EVERYDAY = {
    "cp932": re.compile(rb"[\x81-\x83\x88-\x98].", re.DOTALL),
    "gbk": re.compile(rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp949": re.compile(rb"[\xb0-\xc8][\xa1-\xfe]"),
    "cp950": re.compile(rb"[\xa1\xa4-\xc6].", re.DOTALL),
}
_SYMBOLS = "°µ²³€£§±×·–—‘’“”„…«»®©™ºª½\u00a0"
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][\x40-\x7b\x7d-\xff]{0,2000}")
_BLOCK = 1 << 20


@dataclass(frozen=True)
class Encoding:
    """`doubt` is to be raised if a character beyond ASCII reaches the table."""

    codec: str
    note: str = ""
    doubt: Ambiguity | None = None


def encoding_of(file: BinaryIO, wanted: str | None, progress: Progress) -> Encoding:
    file.seek(0)
    head = file.read(4096)
    if wanted:
        return _chosen(wanted, head)
    for mark, codec in _MARKS:
        if head.startswith(mark):
            return Encoding(codec, f"The text is {codec.upper()}.")
    for codec, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if head[high::2].count(0) > len(head) / 4 and head[low::2].count(0) < len(head) / 20:
            return Encoding(codec, "The text is UTF-16.")
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", head)) > len(head) / 50 + 2:
        raise InputError(
            "This is not a table. Wearout reads CSV, text, xlsx, xls and ods files.",
            code="not-a-table",
        )
    if _is_utf8(file, progress):
        return Encoding("utf-8-sig")
    return _code_page(_foreign_words(file, progress))


def _chosen(name: str, head: bytes) -> Encoding:
    try:
        "a".encode(name)
        codec = codecs.lookup(name).name
    except (LookupError, ValueError):
        raise InputError(
            f"“{name}” is not an encoding. Try utf-8, utf-16 or cp1252.", code="bad-encoding"
        ) from None
    if codec == "utf-8" or head.startswith(codecs.BOM_UTF8):
        return Encoding("utf-8-sig")
    return Encoding(codec, f"The text was read as {name}, as chosen.")


def _is_utf8(file: BinaryIO, progress: Progress) -> bool:
    file.seek(0)
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        while block := file.read(_BLOCK):
            progress.check()
            decoder.decode(block)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _foreign_words(file: BinaryIO, progress: Progress) -> list[bytes]:
    """The first few hundred distinct words that are not ASCII."""
    file.seek(0)
    words: dict[bytes, None] = {}
    while len(words) < 300 and (block := file.read(1 << 15) + file.readline(1 << 15)):
        progress.check()
        if not block.isascii():
            words.update(dict.fromkeys(_FOREIGN_WORD.findall(block)))
    return list(words)[:300]


def _decoded(words: list[bytes], codec: str) -> tuple[str, ...]:
    try:
        return tuple(word.decode(codec) for word in words)
    except UnicodeDecodeError:
        return ()


def _code_page(words: list[bytes]) -> Encoding:
    # Accented Latin letters are all but never valid UTF-8 by chance, as Chinese words can be.
    if any(re.fullmatch("(?=.*[A-Za-z].*[A-Za-z])[ -ſ]+", text) for text in _utf8(words)):
        return Encoding("utf-8-sig")
    texts = {codec: text for codec in CODE_PAGES if (text := _decoded(words, codec))}
    likely = [codec for codec in _ALPHABETS if _is_one_language(texts.get(codec, ()), codec)]
    ranked = likely or _ranked(words, texts)
    first_of: dict[tuple[str, ...], str] = {}
    for codec in [*ranked, *texts]:
        first_of.setdefault(texts[codec], codec)
    best = next(iter(first_of.values()))
    note = f"The text was read as {CODE_PAGES[best]} ({best}), as in “{shortened(texts[best][0])}”."
    if len({texts[codec] for codec in ranked}) == 1:
        return Encoding(best, note)
    offered = [codec for codec in first_of.values() if not likely or codec in likely]
    differing = [i for i in range(len(words)) if len({texts[c][i] for c in offered}) > 1][:2]
    readings = [
        Alternative(
            codec, CODE_PAGES[codec], tuple(shortened(texts[codec][i], 24) for i in differing)
        )
        for codec in offered[:6]
    ]
    question = "The file does not say which alphabet it is written in. Which spelling is right?"
    return Encoding(best, note, Ambiguity(question, "encoding", readings))


def _utf8(words: list[bytes]) -> list[str]:
    return [text for word in words for text in _decoded([word], "utf-8")]


def _is_one_language(words: tuple[str, ...], codec: str) -> bool:
    text = " ".join(words).lower()
    if not text or re.search(r"[^\x00-\x7f]{4}|[a-z][£³][a-z]|£[^\W\d]", text):
        return False
    letters = {letter for letter in text if not letter.isascii() and letter not in _SYMBOLS}
    return any(letters <= set(alphabet) for alphabet in _ALPHABETS[codec])


def _ranked(words: list[bytes], texts: dict[str, tuple[str, ...]]) -> list[str]:
    """The code pages, likeliest first; one only if there is text enough to tell its language."""
    from charset_normalizer import from_bytes

    named = {codecs.lookup(codec).name: codec for codec in texts}
    matches = list(from_bytes(b" ".join(words), cp_isolation=list(texts)))
    ranked = sorted(texts, key=lambda codec: -sum(_is_wordlike(w, codec) for w in texts[codec]))
    if (
        matches
        and len(words) >= 10
        and named.get(codecs.lookup(matches[0].encoding).name) == ranked[0]
    ):
        rivals = max((match.coherence for match in matches[1:]), default=0.0)
        if matches[0].coherence > rivals + 0.3:
            return ranked[:1]
    return ranked


def _is_wordlike(word: str, codec: str) -> bool:
    """For a few words, which is too little for letter frequencies."""
    if codec in _EVERYDAY:
        return all(c.isascii() or _EVERYDAY[codec].fullmatch(c.encode(codec)) for c in word)
    if not word.isalpha() or not (word.islower() or word.istitle() or word.isupper()):
        return word.isalpha() and word.lower() == word.upper()
    latin = [letter < "ɐ" for letter in word]
    return not any(latin) or (all(latin) and not re.search(r"[^\x00-\x7f]{3}", word))


def undecodable(file: BinaryIO, codec: str, progress: Progress) -> InputError:
    """The refusal for a file with bytes that its encoding does not have."""
    file.seek(0)
    decoder, line = codecs.getincrementaldecoder(codec)("replace"), 1
    try:
        while block := file.read(_BLOCK):
            progress.check()
            before, found, _ = decoder.decode(block).partition("\ufffd")
            line += before.count("\n")
            if found:
                break
    except UnicodeError:
        pass
    return InputError(
        f"Line {line} has a character that is not {codec.removesuffix('-sig').upper()}, so the "
        "file is damaged or mixes encodings. Retype it, or choose another encoding (--encoding).",
        code="bad-encoding",
    )
