"""The routes: the page, and the levels and the sound that it asks for. None takes the name of a file."""

from typing import Annotated

from fastapi import FastAPI, Query, Response
from fastapi.responses import JSONResponse
from nicegui import app, ui

from quaylog.errors import QuaylogError
from quaylog.readers.audio.clips import clip_span_s, wave_clip
from quaylog.review.logger_link import LoggerLink
from quaylog.review.time_window import time_window
from quaylog.review.views.window import ICON, Window
from quaylog.review.workbench import Workbench

Time = Annotated[float, Query(ge=-1e8, le=1e10)]


def application(bench: Workbench, logger: LoggerLink | None, prefix: str) -> FastAPI:
    @ui.page("/")
    def page() -> None:
        Window(bench, logger, prefix)

    @app.get("/levels")
    def levels(start: Time, end: Time, pixels: Annotated[int, Query(ge=10, le=8000)]) -> Response:
        if (recording := bench.recording) is None or end - start < 0.01:
            return Response(status_code=204)
        return JSONResponse(time_window(bench, recording.levels, start, end, pixels))

    @app.get("/sound")
    def sound(start: Time, end: Time) -> Response:
        sounds = bench.recording.sounds if bench.recording else []
        if end <= start or (span_s := clip_span_s(sounds, start, end)) is None:
            return Response("There is no audio for this selection.", 404, media_type="text/plain")
        try:
            return Response(wave_clip(sounds, *span_s), media_type="audio/wav")
        except QuaylogError as error:
            return Response(str(error), 404, media_type="text/plain")

    outer = FastAPI(openapi_url=None)
    ui.run_with(
        outer,
        mount_path=prefix,
        title="Quaylog",
        favicon=ICON,
        dark=True,
        language="en-GB",
        tailwind=False,
        show_welcome_message=False,
        gzip_middleware_factory=None,
        binding_refresh_interval=None,
        # Reading a month of logs can keep the server from answering for some seconds.
        reconnect_timeout=30,
    )
    return outer
