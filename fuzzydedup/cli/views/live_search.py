"""Search as you type. It draws on stderr, so that the chosen record can be piped."""

import os
import sys
from collections.abc import Callable
from textwrap import wrap

from prompt_toolkit import Application
from prompt_toolkit.buffer import Buffer
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.layout import HSplit, Layout, Window
from prompt_toolkit.layout.controls import BufferControl, FormattedTextControl
from prompt_toolkit.layout.processors import BeforeInput
from prompt_toolkit.output import ColorDepth, create_output
from prompt_toolkit.utils import get_cwidth

from fuzzydedup.cli.terminal.console import printable
from fuzzydedup.cli.views.hits import excerpt, remarks, shown_cells, tally
from fuzzydedup.errors import UsageError
from fuzzydedup.search.hits import Hit, Hits

_HELP = "Type to search. ↑↓ move, Enter picks, Esc leaves."
_ESCAPE_SECONDS = 0.05  # how long to wait for the rest of an arrow key's sequence


class _Picker:
    def __init__(self, find: Callable[[str], Hits], naming: list[str], others: list[str]) -> None:
        self._find, self._naming, self._others = find, naming, others
        self._query = Buffer(multiline=False)
        self._hits = Hits("", note=_HELP)
        self._chosen = 0
        typing = BufferControl(self._query, input_processors=[BeforeInput("> ", "bold")])
        lines = [
            Window(typing, height=1),
            Window(FormattedTextControl(self._status), dont_extend_height=True),
            Window(FormattedTextControl(self._list), dont_extend_height=True),
        ]
        self.app: Application[Hit | None] = Application(
            Layout(HSplit(lines)),
            key_bindings=self._keys(),
            output=create_output(sys.stderr),
            color_depth=ColorDepth.MONOCHROME if os.environ.get("NO_COLOR") else None,
            erase_when_done=True,
        )
        self.app.ttimeoutlen = _ESCAPE_SECONDS

    def _current(self) -> Hits:
        """The hits for what is typed now. Searching on demand skips keys that came in a burst."""
        query = self._query.text
        if query != self._hits.query:
            self._chosen = 0
            try:
                self._hits = self._find(query) if query.strip() else Hits(query, note=_HELP)
            except UsageError as error:
                self._hits = Hits(query, note=str(error))
        return self._hits

    def _keys(self) -> KeyBindings:
        keys = KeyBindings()

        @keys.add("down")
        @keys.add("c-n")
        @keys.add("tab")
        def _down(event: KeyPressEvent) -> None:
            self._move(1)

        @keys.add("up")
        @keys.add("c-p")
        @keys.add("s-tab")
        def _up(event: KeyPressEvent) -> None:
            self._move(-1)

        @keys.add("enter")
        def _pick(event: KeyPressEvent) -> None:
            if hits := self._current():
                event.app.exit(result=hits[self._chosen])

        @keys.add("escape", eager=True)
        @keys.add("c-c")
        @keys.add("c-d")
        def _leave(event: KeyPressEvent) -> None:
            event.app.exit(result=None)

        return keys

    def _move(self, step: int) -> None:
        last = len(self._current()) - 1
        self._chosen = max(min(self._chosen + step, last), 0)

    def _status_lines(self) -> list[str]:
        hits = self._current()
        said = remarks(hits) if hits.note and not hits else [tally(hits), *remarks(hits)]
        return wrap(printable(" ".join(said)), max(self.app.output.get_size().columns - 1, 1))

    def _status(self) -> StyleAndTextTuples:
        return [("ansibrightblack", "\n".join(self._status_lines()))]

    def _list(self) -> StyleAndTextTuples:
        hits, size = self._current(), self.app.output.get_size()
        height = max(size.rows - 1 - len(self._status_lines()), 1)
        first = max(self._chosen - height + 1, 0)
        fragments: StyleAndTextTuples = []
        for number, hit in enumerate(hits[first : first + height], first):
            fragments += self._line(hit, size.columns - 1, chosen=number == self._chosen)
            fragments.append(("", "\n"))
        return fragments[:-1]

    def _line(self, hit: Hit, room: int, *, chosen: bool) -> StyleAndTextTuples:
        """The name, then the cells that matched, then the others, as far as there is room."""
        base = "reverse" if chosen else ""
        line: StyleAndTextTuples = [("bold", "▸ " if chosen else "~ " if hit.related else "  ")]
        room -= 2
        cells, spans = shown_cells(hit), hit.spans
        for column in [
            *self._naming,
            *sorted(self._others, key=lambda column: column not in spans),
        ]:
            if not cells[column].strip():
                continue
            plain = base if column in self._naming else "ansibrightblack"
            parts = excerpt(cells[column], spans.get(column, []), max(room, 1))
            for text, matched in [*([("  ", False)] if len(line) > 1 else []), *parts]:
                style = f"{plain} bold ansiyellow" if matched else plain
                if get_cwidth(text) > room:
                    while text and get_cwidth(text) >= room:
                        text = text[:-1]
                    return [*line, (style, text + "…")]
                line.append((style, text))
                room -= get_cwidth(text)
        return line


def choose(find: Callable[[str], Hits], naming: list[str], others: list[str]) -> Hit | None:
    """Let the user search and pick a hit; None if they leave."""
    return _Picker(find, naming, others).app.run()
