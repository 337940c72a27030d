"""Asks for a file with Qt's own dialog: the system's is modal, and would swallow Pull all."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QToolButton, QWidget

from ui.kit.context import Context

_BUTTONS = {"backButton": "Back", "toParentButton": "Up", "newFolderButton": "New folder"}
_FOLDER = "files/folder"


def file_dialog(
    context: Context,
    parent: QWidget,
    title: str,
    filters: Sequence[str],
    take: Callable[[Path], object],
) -> QFileDialog:
    """It opens where the last file was. The caller shows it."""

    def chosen(name: str) -> None:
        context.settings.put(_FOLDER, str(Path(name).parent))
        take(Path(name))

    folder = Path(context.settings.get(_FOLDER, str, str(Path.home())))
    dialog = QFileDialog(parent, title)
    dialog.setOption(QFileDialog.Option.DontUseNativeDialog)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setAccessibleName(title)
    dialog.setDirectory(str(folder if folder.is_dir() else Path.home()))
    dialog.setNameFilters(filters)
    for button in dialog.findChildren(QToolButton):
        # Qt's own icons are black, and vanish on the dark theme.
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        button.setText(_BUTTONS.get(button.objectName(), ""))
        button.setVisible(bool(button.text()))
    dialog.resize(760, 460)
    dialog.fileSelected.connect(chosen)
    return dialog
