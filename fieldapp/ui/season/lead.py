"""The card at the top of a Season page, which gives its answer before any statistics."""

from PySide6.QtWidgets import QWidget

from fieldapp.ui.kit.parts import Text, column


class Lead(QWidget):
    """A figure in large type, over a sentence that says what it means."""

    def __init__(self) -> None:
        super().__init__()
        self.figure = Text(size=22, bold=True, tone="card")
        self.meaning = Text(size=15)
        self.meaning.setContentsMargins(10, 0, 10, 0)
        self.setLayout(column(self.figure, self.meaning, gap=2))
        self.hide()

    def say(self, figure: str, meaning: str = "", tone: str = "plain") -> None:
        """Show a headline, or hide the card if there is none. `warning` marks a weak figure."""
        if tone == "warning":
            self.figure.say(f"⚠ {figure}", "warning")
        else:
            self.figure.say(figure, "card")
        self.meaning.setText(meaning)
        self.meaning.setVisible(bool(meaning))
        self.setVisible(bool(figure))
