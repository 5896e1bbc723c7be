"""The route that streams a file from the browser to disk."""

from collections.abc import AsyncIterator
from dataclasses import replace
from urllib.parse import unquote

from anyio import to_thread
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse

from peclinic.clinic.accounts.access import NotAllowedError, Role, require
from peclinic.errors import InputError
from peclinic.web.server import shared_state, upload_throttle

_BLOCK_BYTES = 4 << 20


async def _blocks(request: Request) -> AsyncIterator[list[bytes]]:
    chunks, size = [], 0
    async for chunk in request.stream():
        chunks.append(chunk)
        size += len(chunk)
        if size >= _BLOCK_BYTES:
            yield chunks
            chunks, size = [], 0
            await upload_throttle.give_way()
    yield chunks


async def receive_file(request: Request) -> PlainTextResponse:
    """The name comes in a header: it often holds the patient's, and proxies log URLs."""
    user, upload = (
        request.scope["peclinic.user"],
        shared_state.UPLOADS.get(request.path_params["upload"]),
    )
    name, size = (
        unquote(request.headers.get("x-file-name", "")),
        request.headers.get("content-length"),
    )
    try:
        await to_thread.run_sync(
            require, replace(shared_state.store(), user_id=user.id), Role.CLINICIAN
        )
        if upload is None or upload.user_id != user.id:
            return PlainTextResponse("This upload has ended. Reload the page.", 404)
        if size is None:
            return PlainTextResponse("The file's size was not given.", 411)
        with upload.receiving(name, int(size)) as file:
            async for block in _blocks(request):
                await to_thread.run_sync(file.write, *block)
    except InputError as error:
        return PlainTextResponse(str(error), 403 if isinstance(error, NotAllowedError) else 507)
    except ClientDisconnect:
        return PlainTextResponse("The upload was interrupted.", 400)
    return PlainTextResponse("ok")
