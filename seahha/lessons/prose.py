"""A lecturer's Markdown as HTML."""

from markdown_it import MarkdownIt

# Tags stay text, and an image would be a request to another machine.
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"]).disable("image")


def to_html(markdown: str) -> str:
    return str(_MARKDOWN.render(markdown))
