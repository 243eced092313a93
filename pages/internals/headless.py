"""Run a page with no browser, to learn what it would show. The briefing's file is made so."""

import logging
import secrets
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import streamlit as st
from streamlit.runtime.fragment import MemoryFragmentStorage
from streamlit.runtime.pages_manager import PagesManager
from streamlit.runtime.scriptrunner import ScriptRunContext, add_script_run_ctx, get_script_run_ctx
from streamlit.runtime.state import SafeSessionState, SessionState

from core.model.message import msg
from core.project.briefing import Slide
from pages.pickers import library
from pages.registry import PAGES
from pages.reports import report
from pages.reports.sections import Section, section
from pages.state import address, fingerprint, session, view
from pages.ui import controls, language, show

_PAGES_FOLDER = Path(__file__).parents[1]


def sections(slides: Sequence[Slide]) -> Callable[[], list[Section]]:
    """What draws some slides later, on any thread, with this visitor's library and language."""
    visitor = get_script_run_ctx()
    assert visitor is not None
    state = {"library": session.library(), "language": language.code(), "script_place": None}

    def drawn() -> list[Section]:
        # Streamlit ties a session to its thread, so this takes a thread that ends with it.
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(_draw_all, visitor, state, slides).result()

    return drawn


def _draw_all(
    visitor: ScriptRunContext, state: dict[str, object], slides: Sequence[Slide]
) -> list[Section]:
    found, shared = [], dict(state)
    for slide in slides:
        _open_session(visitor)
        st.session_state.update(shared)
        found.append(_draw(slide))
        shared["snapshots"] = st.session_state.snapshots
    return found


def _open_session(visitor: ScriptRunContext) -> None:
    """A session of its own, whose messages to the browser go nowhere."""
    pages = PagesManager(visitor.main_script_path, disable_pages_directory=True)
    pages.set_pages_and_resolve(visitor.pages_manager.get_pages(), fallback_page_hash="")
    context = ScriptRunContext(
        session_id=f"headless-{secrets.token_hex(8)}",
        _enqueue=lambda _: None,
        query_string="",
        session_state=SafeSessionState(SessionState(), lambda: None),
        uploaded_file_mgr=visitor.uploaded_file_mgr,
        main_script_path=visitor.main_script_path,
        user_info={},
        fragment_storage=MemoryFragmentStorage(),
        pages_manager=pages,
    )
    add_script_run_ctx(ctx=context)
    context.reset()


def _draw(slide: Slide) -> Section:
    listed = PAGES[slide.page]
    st.session_state.page = slide.page
    address.play(view.SLIDE, slide)
    library.follow_completed_records()
    controls.begin(new_page=True)
    shown = report.begin(listed.title, listed.question)
    script = _PAGES_FOLDER / listed.file
    try:
        with show.guard():
            exec(compile(script.read_bytes(), script, "exec"), {"__name__": "__main__"})
    except Exception:
        logging.getLogger("yure").exception("The %s page failed without a browser", slide.page)
        view.tell(msg("Yure could not draw this view."))
    address.check(fingerprint.of_view(shown))
    shown.items[:0] = [("caveat", message) for message in view.take_messages()]
    return section(shown, slide.title, slide.note)
