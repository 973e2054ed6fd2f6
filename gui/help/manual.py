"""Shows docs/ as the offline manual."""

import re

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QImage,
    QKeySequence,
    QResizeEvent,
    QShortcut,
    QTextCursor,
    QTextDocument,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QListWidget, QTextBrowser, QWidget

import resources
from gui.theme import theme
from gui.widgets.layouts import column

_MARGIN = 18


def manual_pages() -> dict[str, str]:
    """Each page's name and title, in the order of the contents page."""
    contents = (resources.MANUAL / "index.md").read_text(encoding="utf-8")
    links = re.findall(r"\[([^\]]+)\]\(([\w-]+)\.md\)", contents)
    return {"index": "Contents"} | {name: title for title, name in links}


class _PageText(QTextBrowser):
    """Fits pictures to its width. Qt would show them at full size, or scale them unsmoothed."""

    def __init__(self) -> None:
        # Links are followed by the manual alone: the program opens no network connection.
        super().__init__(openLinks=False)
        self._pictures: dict[str, QImage] = {}

    def show_markdown(self, source: str) -> None:
        document, features = self.document(), QTextDocument.MarkdownFeature
        document.setMarkdown(source, features.MarkdownDialectGitHub | features.MarkdownNoHTML)
        document.setDocumentMargin(_MARGIN)
        names = re.findall(r"!\[[^\]]*\]\(([^)]+)\)", source)
        self._pictures = {name: QImage(str(resources.MANUAL / name)) for name in names}
        self._fit_pictures()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_pictures()

    def _fit_pictures(self) -> None:
        # Room is always left for the scroll bar, or its coming and going would resize them again.
        bar = self.verticalScrollBar().sizeHint().width()
        room = self.maximumViewportSize().width() - bar - 2 * _MARGIN
        document, ratio = self.document(), self.devicePixelRatioF()
        for name, picture in self._pictures.items():
            width = round(ratio * min(max(room, 200), picture.width()))
            fitted = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
            fitted.setDevicePixelRatio(ratio)
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), fitted)
        document.markContentsDirty(0, document.characterCount())


class ManualWindow(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Wearout manual")
        self.resize(1240, 660)
        self.page, self._pages = "", manual_pages()
        self._list = QListWidget()
        self._list.addItems(list(self._pages.values()))
        self._list.currentRowChanged.connect(lambda at: self._load(list(self._pages)[at]))
        self._search = QLineEdit(placeholderText="Search the manual")
        self._search.textChanged.connect(self._filter)
        self._search.returnPressed.connect(self._find_next)
        self.text = _PageText()
        self.text.anchorClicked.connect(self._follow)
        side = column(self._search, (self._list, 1))
        side.setFixedWidth(240)
        layout = QHBoxLayout(self)
        layout.addWidget(side)
        layout.addWidget(self.text, 1)
        theme.changed.connect(self._restyle)
        QShortcut(QKeySequence.StandardKey.Cancel, self, self.close)

    def show_page(self, name: str) -> None:
        self._search.clear()
        self._list.setCurrentRow(list(self._pages).index(name))
        self.show()
        self.raise_()
        self.activateWindow()

    @staticmethod
    def _source(name: str) -> str:
        return (resources.MANUAL / f"{name}.md").read_text(encoding="utf-8")

    def _load(self, name: str) -> None:
        self.page = name
        self.text.show_markdown(self._source(name))
        self._restyle()
        self.text.moveCursor(QTextCursor.MoveOperation.Start)
        self._find_next()

    def _restyle(self) -> None:
        """Qt's Markdown leaves tables cramped, headings tight and code unwrapped."""
        document = self.text.document()
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                style = frame.format()
                style.setCellPadding(5)
                style.setCellSpacing(0)
                style.setBorder(1)
                style.setBorderCollapse(True)
                style.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                style.setBorderBrush(QColor(theme.palette.border))
                style.setTopMargin(6)
                style.setBottomMargin(8)
                frame.setFormat(style)
        block = document.begin()
        while block.isValid():
            shape = block.blockFormat()
            shape.setNonBreakableLines(False)
            if shape.headingLevel():
                shape.setTopMargin(16)
                shape.setBottomMargin(6)
            elif block.text() == "\N{OBJECT REPLACEMENT CHARACTER}":  # a picture
                shape.setTopMargin(14)
                shape.setBottomMargin(14)
            elif shape.bottomMargin():
                shape.setBottomMargin(9)
            QTextCursor(block).setBlockFormat(shape)
            block = block.next()

    def _filter(self, words: str) -> None:
        for at, name in enumerate(self._pages):
            self._list.setRowHidden(at, words.casefold() not in self._source(name).casefold())

    def _find_next(self) -> None:
        if (words := self._search.text()) and not self.text.find(words):
            self.text.moveCursor(QTextCursor.MoveOperation.Start)
            self.text.find(words)

    def _follow(self, link: QUrl) -> None:
        name = link.path().removesuffix(".md") or self.page
        if link.isRelative() and name in self._pages:
            self.show_page(name)
            block = self.text.document().begin()
            while link.fragment() and block.isValid():
                slug = re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")
                if block.blockFormat().headingLevel() and slug == link.fragment():
                    self.text.moveCursor(QTextCursor.MoveOperation.End)
                    self.text.setTextCursor(QTextCursor(block))
                    break
                block = block.next()
