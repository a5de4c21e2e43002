# The recipe for PyInstaller. Build with: python3 packaging/bootstrap.py bundle
import shutil
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

sys.path.insert(0, SPECPATH)
import contents
import licences

excluded = contents.foreign_modules()
contents.check_imports(excluded)
analysis = Analysis(
    ["launcher.py"],
    pathex=[str(contents.ROOT)],
    # FLINT's compiled modules import each other, which PyInstaller cannot see.
    hiddenimports=[*contents.own_modules(), *collect_submodules("flint", lambda name: ".test" not in name)],
    datas=[
        *contents.own_data(),
        *copy_metadata("nsgui"),
        *copy_metadata("latex2mathml"),
        *(file for name in ("lark", "ziamath", "ziafont", "latex2mathml") for file in collect_data_files(name)),
    ],
    runtime_hooks=[str(Path(SPECPATH, "worker.py"))],
    excludes=excluded,
)
binaries, datas = (
    [(name, source, kind) for name, source, kind in files if contents.is_wanted(name, source)]
    for files in (analysis.binaries, analysis.datas)
)
notices = Path(workpath, "licences")
shutil.rmtree(notices, ignore_errors=True)
licences.write_licences(notices, [Path(source) for _, source, _ in binaries if contents.is_from_system(source)])

suffix = {"win32": "ico", "darwin": "icns"}.get(sys.platform)
icon = suffix and contents.draw_icon(Path(workpath, f"nsgui.{suffix}"))
modules = PYZ(analysis.pure)
# Windows and macOS tell a program with a console from one without, so they get one of each.
programs = [
    EXE(modules, analysis.scripts, exclude_binaries=True, name=name, console=name == "nsgui", icon=icon)
    for name in (["nsgui"] if sys.platform == "linux" else ["nsgui-window", "nsgui"])
]
folder = COLLECT(*programs, binaries, datas, name="nsgui")
shutil.copytree(notices, Path(folder.name, "licences"))

if sys.platform == "linux":
    contents.add_desktop_files(Path(folder.name))
elif sys.platform == "darwin":
    workbooks = {"CFBundleTypeName": "nsgui workbook", "CFBundleTypeExtensions": ["nsgui"], "CFBundleTypeRole": "Editor"}
    BUNDLE(
        folder,
        Tree(str(notices), prefix="licences"),
        name="nsgui.app",
        icon=icon,
        version=licences.PROJECT["version"],
        info_plist={
            "CFBundleExecutable": "nsgui-window",
            "CFBundleDocumentTypes": [workbooks],
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
        },
    )
