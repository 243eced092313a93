"""What Yure needs to know of a run, and Streamlit has no public call for."""

from collections.abc import Sequence

from streamlit import config
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import RerunData, get_script_run_ctx
from streamlit.typing import UploadedFile


def set_option(name: str, value: object) -> None:
    """`st.set_option` refuses the server's options."""
    config.set_option(name, value)


def has_session() -> bool:
    """False on a thread of the server's own, and while a download is being made."""
    return get_script_run_ctx(suppress_warning=True) is not None


def came_by_history() -> bool:
    """Whether this run follows the browser's Back or Forward."""
    context = get_script_run_ctx()
    return bool(context and context.is_history_navigation)


def rerun_after_error() -> bool:
    """Ask for another run from an error handler, where `st.rerun` has no effect."""
    context = get_script_run_ctx()
    if not context or not context.script_requests:
        return False
    again = RerunData(
        context.query_string,
        page_script_hash=context.page_script_hash,
        context_info=context.context_info,
    )
    return context.script_requests.request_rerun(again)


def forget_uploads(files: Sequence[UploadedFile]) -> None:
    """Streamlit would keep them in memory for as long as the tab is open."""
    context = get_script_run_ctx()
    if context and isinstance(held := context.uploaded_file_mgr, MemoryUploadedFileManager):
        for file in files:
            held.remove_file(context.session_id, file.file_id)
