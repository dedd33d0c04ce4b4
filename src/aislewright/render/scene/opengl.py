"""Find out whether VTK can draw here. It is tried in another process, because VTK crashes where it cannot."""

import subprocess
import sys

from aislewright.model.errors import UnavailableError

_PROBE = """
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderWindow

window = vtkRenderWindow()
window.SetOffScreenRendering(True)
if window.SupportsOpenGL():
    window.Render()
    print("drawn by", window.GetClassName())
"""
_WINDOWLESS = ("vtkEGLRenderWindow", "vtkOSOpenGLRenderWindow")
_PATIENCE = 120


def require_opengl(window: bool) -> None:
    """Refuse to go on without OpenGL, or without a display if a window is wanted."""
    try:
        probe = subprocess.run(
            [sys.executable, "-P", "-c", _PROBE], stdin=subprocess.DEVNULL, capture_output=True, timeout=_PATIENCE
        )
        answer = "" if probe.returncode else probe.stdout.decode(errors="replace")
    except (OSError, subprocess.TimeoutExpired):
        answer = ""
    if "drawn by" not in answer:
        cure = "install Mesa (apt install libosmesa6)" if sys.platform == "linux" else "update the graphics driver"
        raise UnavailableError(
            f"The 3D view needs OpenGL 3.2, which does not work here; {cure}, or export to .html or .glb instead."
        )
    if window and any(name in answer for name in _WINDOWLESS):
        raise UnavailableError(
            "There is no display to open a 3D window on; add --screenshot FILE.png, or export to .html instead."
        )
