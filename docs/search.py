"""A Sphinx extension for the search: words are found without their accents, and subjects lead to their pages."""

import unicodedata
from functools import cache

from docutils.nodes import document
from navigation import CONTENTS
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.search.en import SearchEnglish
from sphinx.util import logging


def spellings(text: str) -> list[str]:
    """The text, and if it has accents, the same without them."""
    letters = unicodedata.normalize("NFD", text)
    return sorted({text, "".join(letter for letter in letters if not unicodedata.combining(letter))})


class English(SearchEnglish):
    def __init__(self, options: dict[str, str]) -> None:
        super().__init__(options)
        # Sphinx would stem each word anew for every page.
        self.stem = cache(self.stem)  # type: ignore[method-assign]

    def split(self, text: str) -> list[str]:
        return [spelling for word in super().split(text) for spelling in spellings(word)]


def index_subjects(app: Sphinx, doctree: document) -> None:
    phrases = CONTENTS["subjects"].get(app.env.docname, [])
    entries = [("single", spelling, "", "main", None) for phrase in phrases for spelling in spellings(phrase)]
    doctree.append(addnodes.index(entries=entries))


def check_subjects(app: Sphinx, env: BuildEnvironment) -> None:
    if lost := sorted(set(CONTENTS["subjects"]) - env.found_docs):
        logging.getLogger(__name__).warning(f"contents.toml gives subjects to pages that do not exist: {lost}")


def setup(app: Sphinx) -> None:
    app.add_search_language(English)
    app.connect("doctree-read", index_subjects)
    app.connect("env-updated", check_subjects)
