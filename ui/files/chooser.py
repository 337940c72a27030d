"""Asks for a file with Qt's own dialog: the system's is modal, and would swallow Pull all."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from ui.kit.context import Context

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
    dialog.resize(760, 460)
    dialog.fileSelected.connect(chosen)
    return dialog
