"""The dashboard's pages.

Streamlit runs a page as a script, where relative imports do not work, so pages import `core` and
`pages` by those names. Installed, they are `yure.core` and `yure.pages`, and the short names are
made aliases of them: there is one copy of each module either way.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType


class _Aliases:
    """A finder and loader that answers `core.x` with the module `yure.core.x` itself."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name.partition(".")[0] in ("core", "pages") else None  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(f"yure.{module.__name__}")


if __name__ == "yure.pages":
    sys.meta_path.insert(0, _Aliases())
