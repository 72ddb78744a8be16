"""Draw packaging/fieldapp.ico from the program's icon."""

from pathlib import Path

from PIL import ImageQt
from PySide6.QtGui import QGuiApplication, QIcon

HERE = Path(__file__).resolve().parent

if __name__ == "__main__":
    application = QGuiApplication(["icon", "-platform", "offscreen"])
    icon = QIcon(str(HERE.parent / "resources" / "icons" / "fieldapp.svg"))
    sizes = [(side, side) for side in (16, 32, 48, 256)]
    ImageQt.fromqpixmap(icon.pixmap(256, 256)).save(HERE / "fieldapp.ico", sizes=sizes)
