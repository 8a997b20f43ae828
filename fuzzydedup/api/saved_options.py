"""The options that a collection remembers: those that were saved, and those of its last run."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from fuzzydedup.dedup.settings import MATCHING, MERGING, Settings
from fuzzydedup.errors import Caution, listed
from fuzzydedup.store.clustering import Clustering, load_clustering, save_clustering
from fuzzydedup.store.editor import Editor
from fuzzydedup.store.snapshot import Snapshot

SAVED = "options"
"""The setting that holds the saved options."""

Defaults = Callable[[Snapshot], Settings]
"""What holds for the options that a call leaves out."""


def no_settings(_: Snapshot) -> Settings:
    return Settings()


def saved_settings(snapshot: Snapshot) -> Settings:
    return Settings(**snapshot.info.settings.get(SAVED, {}))


def standing_settings(snapshot: Snapshot) -> Settings:
    """The saved options or, if there are none, the last run's: for a run that nobody typed."""
    if SAVED in snapshot.info.settings:
        return saved_settings(snapshot)
    return settings_of(load_clustering(snapshot))


def settings_of(last: Clustering | None) -> Settings:
    """The options of a run, or the defaults."""
    return Settings(**last.details.get("settings", {})) if last else Settings()


def save_settings(editor: Editor, settings: Settings) -> None:
    if (options := _said(settings)) != editor.info.settings.get(SAVED, {}):
        editor.info.settings[SAVED] = options
        if not options:
            del editor.info.settings[SAVED]
        editor.save_info()


def follow_renames(editor: Editor, renamed: Mapping[str, str]) -> None:
    """Rewrite the saved options and the last run's for columns that have new names."""

    def followed(settings: Settings) -> Settings:
        return settings.with_columns(lambda name: renamed.get(name, name))

    save_settings(editor, followed(saved_settings(editor)))
    if last := load_clustering(editor):
        last.details["settings"] = _said(followed(settings_of(last)))
        save_clustering(editor, last)


def applicable(settings: Settings, columns: Sequence[str]) -> tuple[Settings, list[str]]:
    """Remembered options, less those on columns that are gone; and a warning if there are such."""
    gone: dict[str, None] = {}
    kept = settings.with_columns(lambda name: name if name in columns else gone.setdefault(name))
    warning = f"These columns are gone, so their options do not apply: {listed(gone)}."
    return kept, [Caution(warning)] if gone else []


def as_flags(options: Mapping[str, Any]) -> str:
    """Saved options as they would be typed."""
    from shlex import join

    words: list[str] = []
    for name, value in options.items():
        if name == "fields":
            name, value = "field", [":".join(filter(None, item)) for item in value.items()]
        elif isinstance(value, Mapping):
            value = list(map("=".join, value.items()))
        for each in value if isinstance(value, list) else [value]:
            words += f"--{name}", str(each)
    return join(words)


def _said(settings: Settings) -> dict[str, Any]:
    """The options that can be saved, where they are not the defaults."""
    return {name: value for name in (*MATCHING, *MERGING) if (value := getattr(settings, name))}
