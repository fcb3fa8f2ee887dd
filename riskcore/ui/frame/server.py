"""What the server does beside Streamlit: a few routes for the browser's scripts, and sweeping.

Each request names its visit by a random token in a header, which another site cannot send.
"""

import asyncio
import gc
import gzip
import importlib
import json
import signal
import socket
import threading
import webbrowser
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from typing import Any
from weakref import WeakValueDictionary

from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route
from streamlit import config, runtime
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.pages_manager import PagesManager
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.state import SessionState
from threadpoolctl import threadpool_limits

from riskcore.studies.work import write_work
from riskcore.ui.frame import guard, keeping, live, retention
from riskcore.ui.state import Visit
from riskcore.validation import MAX_BYTES

SWEEP_SECONDS = 30
_LARGEST_EDIT = 20_000  # bytes
_visits: WeakValueDictionary[str, Visit] = WeakValueDictionary()
_sessions: WeakValueDictionary[str, AppSession] = WeakValueDictionary()
_serving = False
_one_large_body = asyncio.Lock()


def register(state: Visit) -> bool:
    """Let the visit's browser use the routes. Return whether this server has them."""
    if _serving and (context := get_script_run_ctx()):
        _visits[state.token], state.session_id = state, context.session_id
        if info := runtime.get_instance()._session_mgr.get_session_info(context.session_id):
            _sessions[context.session_id] = info.session
    return _serving


async def _body(request: Request, limit: int) -> bytes:
    chunks, size = [], 0
    async for chunk in request.stream():
        if (size := size + len(chunk)) > limit:
            raise ValueError("too large")
        chunks.append(chunk)
    return b"".join(chunks)


async def _frame(request: Request, state: Visit) -> Response:
    edit = json.loads(await _body(request, _LARGEST_EDIT))
    if not isinstance(edit, dict):
        raise ValueError("not an edit")
    answer = JSONResponse(await run_in_threadpool(live.frame, state, edit))
    if "gzip" not in request.headers.get("Accept-Encoding", ""):
        return answer
    # Streamlit would pack it at the highest level, which takes a tenth of a frame's time.
    packed = gzip.compress(answer.body, compresslevel=1)
    return Response(packed, headers={"Content-Encoding": "gzip"}, media_type=answer.media_type)


async def _status(request: Request, state: Visit) -> Response:
    return JSONResponse({"connected": guard.is_connected(state.session_id)})


async def _give_files(request: Request, state: Visit) -> Response:
    content = await run_in_threadpool(write_work, keeping.files_of(state))
    return Response(content, media_type="application/zip", headers={"Cache-Control": "no-store"})


async def _take_files(request: Request, state: Visit) -> Response:
    async with _one_large_body, asyncio.timeout(guard.TIME_LIMIT):
        keeping.keeping(state).inbox = await _body(request, MAX_BYTES)
    return Response(status_code=204)


def _route(name: str, handle: Callable[[Request, Visit], Awaitable[Response]]) -> Route:
    async def endpoint(request: Request) -> Response:
        if (state := _visits.get(request.headers.get("X-Riskcore-Visit", ""))) is None:
            return Response(status_code=410)
        try:
            return await handle(request, state)
        except (ValueError, RecursionError, TimeoutError, ClientDisconnect):
            return Response(status_code=400)

    base = config.get_option("server.baseUrlPath").strip("/")
    return Route("/".join(["", *filter(None, [base]), "visit", name]), endpoint, methods=["POST"])


def routes() -> list[Route]:
    """The routes, under the server's base path."""
    handlers = {"frame": _frame, "status": _status, "give": _give_files, "take": _take_files}
    return [_route(name, handle) for name, handle in handlers.items()]


def _release_ended_visits() -> None:
    """Have Streamlit let go of the sessions that can no longer be resumed."""
    sessions: Any = runtime.get_instance()._session_mgr
    with sessions._storage_lock:  # by itself, it drops them only when another one disconnects
        sessions._session_storage._cache.expire()
    for session_id, session in list(_sessions.items()):
        if sessions.get_session_info(session_id) is None:
            # Streamlit's main loop keeps the last session that it served, so each is emptied.
            session.shutdown()
            session._session_state = SessionState()  # clear() would keep the widgets' callbacks
            session._fragment_storage.clear()
            del _sessions[session_id]


async def _sweep_for_ever() -> None:
    while True:
        await asyncio.sleep(min(SWEEP_SECONDS, config.get_option("server.disconnectedSessionTTL")))
        _release_ended_visits()
        retention.sweep()


def _uvicorn() -> Any:
    """The running web server, which Streamlit shows only through its handler of Ctrl-C."""
    server = getattr(signal.getsignal(signal.SIGINT), "__self__", None)
    return server if hasattr(server, "should_exit") else None


async def _send_without_delay(uvicorn: Any) -> None:
    """Streamlit's socket holds a reply's body for 40 ms, until its headers are acknowledged."""
    while uvicorn and not uvicorn.started:
        await asyncio.sleep(0.01)
    for listener in (own for server in getattr(uvicorn, "servers", ()) for own in server.sockets):
        with suppress(OSError):  # connections inherit the option; a Unix socket lacks it
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


def _end_cleanly_on_signals(uvicorn: Any) -> None:
    """Uvicorn raises Ctrl-C again once it has shut down, which would end in "Aborted!"."""
    if uvicorn and threading.current_thread() is threading.main_thread():

        def stop(*_: object) -> None:
            vars(uvicorn).update(force_exit=vars(uvicorn)["should_exit"], should_exit=True)

        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, stop)


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    """Prepare the process before the first visitor, and sweep while it serves."""
    global _serving
    _serving = True
    _end_cleanly_on_signals(uvicorn := _uvicorn())
    PagesManager.uses_pages_directory = False  # see `navigation.ensure_router`
    importlib.import_module("riskcore.ui.frame.page")
    # The matrices are small, and idle BLAS threads spin on the core that the browser needs.
    threadpool_limits(1, user_api="blas")
    # Each full collection would walk the libraries' objects and stall all visitors for 0.1 s.
    # They are set aside now, before any visitor's data exists.
    gc.freeze()
    if not config.get_option("server.headless"):
        port, base = config.get_option("server.port"), config.get_option("server.baseUrlPath")
        address = f"http://127.0.0.1:{port}/{base.strip('/')}"
        asyncio.get_running_loop().run_in_executor(None, webbrowser.open, address)
    chores = asyncio.gather(_send_without_delay(uvicorn), _sweep_for_ever())
    try:
        yield
    finally:
        chores.cancel()
        with suppress(asyncio.CancelledError):
            await chores
