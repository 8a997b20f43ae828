"""What a reader sees of a normalised text that may be HTML: no tags, and entities as characters."""

import re
from collections.abc import Iterator

from fuzzydedup.text.normalize import normalize

# A tag without attributes must be one that we know, so that "vector<int>" stays as it is.
_TAGS = (
    "a|b|i|u|s|p|br|hr|em|h[1-6]|ul|ol|li|dl|dt|dd|div|span|font|strong|small|big|su[bp]|center"
    "|table|t[rdh]|thead|tbody|tfoot|caption|col(?:group)?|img|meta|link|html|head|body|title|pre"
    "|code|blockquote|section|article|header|footer|fig(?:ure|caption)|iframe|label|mark|o:p"
)
_MARKUP = re.compile(
    r"<(script|style)\b.*?(?:</\1>|$)|<!--.*?(?:-->|$)"
    rf"|</?(?:{_TAGS})(?: [^<>]*)?/?>|<[a-z][\w:-]* [\w:-]+=[^<>]*>"
    r"|(?P<entity>&(?:amp;)?(?:[a-z]{2,8}\d{0,2}|#\d{1,7}|#x[\da-f]{1,6});)"
)


def visible(text: str) -> str:
    return _MARKUP.sub(_shown, text) if "<" in text or ";" in text else text


def visible_origins(text: str) -> Iterator[tuple[int, int]]:
    """For each character of ``visible(text)``, the span of ``text`` that it came from."""
    done = 0
    for found in _MARKUP.finditer(text):
        yield from ((at, at + 1) for at in range(done, found.start()))
        yield from [found.span()] * len(_shown(found))
        done = found.end()
    yield from ((at, at + 1) for at in range(done, len(text)))


def _shown(found: re.Match[str]) -> str:
    from html import unescape

    return (found["entity"] and normalize(unescape(unescape(found[0])))) or " "
