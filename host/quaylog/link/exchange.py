"""One request and its reply, over a transport that may lose either."""

import json
import os
from collections.abc import Iterator
from typing import Any

from quaylog.errors import DeviceError, InputError
from quaylog.link.transport import Transport
from quaylog_firmware.link import messages

# Longer than a card's worst stall, during which the logger is silent.
_REPLY_TIMEOUT_S = 1.0
_ATTEMPTS = 6

Reply = tuple[dict[str, Any], bytes]


class RefusedError(DeviceError):
    """The logger has understood a request, and says why it will not do it."""


def exchange(transport: Transport, fields: dict[str, Any], attempts: int = _ATTEMPTS) -> Reply:
    """The reply's fields and data. Every attempt bears the same token, so the logger acts on one at most."""
    return list(exchange_parts(transport, fields, attempts))[-1]


def exchange_parts(transport: Transport, fields: dict[str, Any], attempts: int = _ATTEMPTS) -> Iterator[Reply]:
    """The parts that came ahead of the reply, of which any may be missing, and then the reply."""
    token = os.urandom(messages.TOKEN_BYTES)
    request = _request(token, fields)
    silences = 0
    while silences < attempts:
        transport.send(request)
        silences += 1
        while (reply := _await_reply(transport, token)) is not None:
            kind = messages.header(reply)[1]
            if kind != messages.WORKING:
                yield _result(transport.name, reply)
            if kind not in (messages.WORKING, messages.PART):
                return
            silences = 0
    raise DeviceError(
        f"{transport.name}: no answer to '{fields['command']}'. "
        "Check that it is a logger, that it is on, and that no other program is using it."
    )


def _request(token: bytes, fields: dict[str, Any]) -> bytes:
    try:
        # MicroPython decodes an escaped surrogate pair as two broken characters, so text goes as UTF-8.
        text = json.dumps(fields, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
        if len(text.encode()) + messages.HEADER_BYTES > messages.MAX_REQUEST_BYTES:
            raise InputError(f"{fields['command']}: the text is too long for the logger. Shorten it.")
    except UnicodeEncodeError as error:
        raise InputError(f"{fields['command']}: the text is not valid Unicode. Set the terminal to UTF-8.") from error
    except ValueError as error:
        raise InputError(f"{fields['command']}: a number is not finite. Give an ordinary number.") from error
    return messages.pack(messages.REQUEST, token, text)


def _await_reply(transport: Transport, token: bytes) -> bytes | None:
    """Pass over late replies to earlier requests."""
    while (message := transport.receive(_REPLY_TIMEOUT_S)) is not None:
        if len(message) >= messages.HEADER_BYTES and messages.header(message)[2] == token:
            return message
    return None


def _result(device: str, reply: bytes) -> Reply:
    version, kind, _ = messages.header(reply)
    if version != messages.VERSION:
        older = "the logger's firmware" if version < messages.VERSION else "quaylog on this computer"
        raise DeviceError(
            f"{device}: uses link version {version}, and this computer uses version {messages.VERSION}. Update {older}."
        )
    try:
        fields, data = messages.body(reply)
    except ValueError as error:
        raise DeviceError(f"{device}: sent a reply that cannot be read. Restart the logger.") from error
    if kind == messages.REFUSED and fields.get("invalid"):
        raise InputError(str(fields.get("reason")))
    if kind not in (messages.DONE, messages.PART):
        raise RefusedError(f"{device}: {fields.get('reason')}")
    return fields, data
