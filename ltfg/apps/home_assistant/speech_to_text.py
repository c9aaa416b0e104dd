"""The Wyoming service: sound in, a sentence out.

An utterance that is too long, or a malformed event, gets an `error` event, and its connection is closed.
"""

import asyncio
import json
import signal
import socket
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib.metadata import version
from types import FrameType

import numpy as np
from wyoming.asr import Transcript
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.error import Error
from wyoming.event import Event, async_read_event, async_write_event
from wyoming.info import AsrModel, AsrProgram, Attribution, Describe, Info
from wyoming.ping import Ping, Pong

from ltfg.apps.home_assistant.addresses import Address
from ltfg.apps.home_assistant.sentences import Transcriber
from ltfg.apps.web import trace_of
from ltfg.errors import InputError, LtfgError
from ltfg.recognizers.audio.pauses import LONGEST_SECONDS
from ltfg.recognizers.audio.recognizers import Recognizer
from ltfg.recognizers.audio.sound import CHANNELS, RATES, Raw

_SUBTYPES = {1: "PCM_U8", 2: "PCM_16", 3: "PCM_24", 4: "PCM_32"}
_MOST_BYTES = 1 << 24
_IDLE_SECONDS = 300

Tell = Callable[[str], None]


class SpeechToText:
    """The Wyoming server. `tell` gets faults and refused addresses, and `log` a line of JSON for each utterance."""

    def __init__(self, transcriber: Transcriber, recognize: Recognizer, tell: Tell, log: Tell | None = None) -> None:
        self._transcriber, self._recognize, self._tell, self._log = transcriber, recognize, tell, log
        self._worker = ThreadPoolExecutor(1, "recognizer")
        self._last_refused = ""
        about = {"attribution": Attribution("ltfg", ""), "installed": True, "version": version("ltfg")}
        model = AsrModel("ltfg", description=None, languages=[transcriber.language], **about)  # type: ignore[arg-type]
        program = AsrProgram("ltfg", description="Speech to text, repaired", models=[model], **about)  # type: ignore[arg-type]
        self._info = Info(asr=[program]).event()

    def run(self, listener: socket.socket, address: Address) -> None:
        """Serve until Ctrl-C or SIGTERM."""
        signal.signal(signal.SIGTERM, _interrupt)
        with suppress(KeyboardInterrupt):
            asyncio.run(self.serve(listener, address))

    async def serve(self, listener: socket.socket, address: Address) -> None:
        async def welcome(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
            peer = (writer.get_extra_info("peername") or ["0.0.0.0"])[0]
            with suppress(OSError, EOFError, asyncio.CancelledError):
                if address.admits(peer):
                    await self._converse(reader, writer)
                elif peer != self._last_refused:
                    self._last_refused = peer
                    self._tell(f"refused {peer}, which --allow does not name")
            writer.close()

        def connection() -> asyncio.Protocol:
            return asyncio.StreamReaderProtocol(_BoundedReader(), welcome)

        server = await asyncio.get_running_loop().create_server(connection, sock=listener)
        try:
            await asyncio.Future()
        finally:
            server.close()

    async def _converse(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        sound = _Sound()
        try:
            while event := await _next_event(reader):
                if Describe.is_type(event.type):
                    await async_write_event(self._info, writer)
                elif Ping.is_type(event.type):
                    await async_write_event(Pong(event.data.get("text")).event(), writer)
                elif AudioStart.is_type(event.type):
                    sound = _Sound()
                elif AudioChunk.is_type(event.type):
                    sound.add(event)
                elif AudioStop.is_type(event.type):
                    text = await asyncio.get_running_loop().run_in_executor(self._worker, self._transcribe, sound)
                    sound = _Sound()
                    await async_write_event(Transcript(text, language=self._transcriber.language).event(), writer)
        except LtfgError as error:
            await async_write_event(Error(error.message, "bad-input").event(), writer)
        except (OSError, EOFError):
            raise
        except Exception as error:
            self._tell(trace_of(error))
            await async_write_event(Error("a fault of ltfg; its log has the place", "fault").event(), writer)

    def _transcribe(self, sound: "_Sound") -> str:
        if sound.layout is None:
            return ""
        text, result = self._transcriber.transcribe(
            self._recognize(np.concatenate(list(sound.layout.decoded([bytes(sound.data)]))))
        )
        if self._log:
            told = {"heard": result.heard, "decision": result.decision, "frames": result.frames, "sent": text}
            self._log(json.dumps(told))
        return text


class _Sound:
    def __init__(self) -> None:
        self.layout: Raw | None = None
        self.data = bytearray()

    def add(self, chunk: Event) -> None:
        match tuple(map(chunk.data.get, ("rate", "width", "channels"))):
            case (int(rate), int(width), int(channels)) if (
                rate in RATES and width in _SUBTYPES and channels in CHANNELS
            ):
                layout = Raw(rate, int(channels), _SUBTYPES[width])
            case _:
                raise InputError("an audio-chunk needs a rate in hertz, a width of 1 to 4 bytes, and its channels")
        if self.layout not in (None, layout):
            raise InputError("the format of the sound changed in the middle of an utterance")
        self.layout = layout
        self.data += chunk.payload or b""
        if len(self.data) > min(_MOST_BYTES, LONGEST_SECONDS * rate * width * channels):
            raise InputError(f"an utterance may have {LONGEST_SECONDS} seconds, and {_MOST_BYTES:,} bytes")


class _BoundedReader(asyncio.StreamReader):
    """A stream reader with a size limit, since the library reads as many bytes as a client announces."""

    async def readexactly(self, n: int) -> bytes:
        if n > _MOST_BYTES:
            raise OverflowError
        return await super().readexactly(n)


async def _next_event(reader: asyncio.StreamReader) -> Event | None:
    try:
        event = await asyncio.wait_for(async_read_event(reader), _IDLE_SECONDS)
        if event and not isinstance(event.data, dict | None):
            raise TypeError
    except OverflowError:
        raise InputError(f"an event may have {_MOST_BYTES:,} bytes") from None
    except (AttributeError, KeyError, TypeError, RecursionError):
        raise InputError("this is no event of Wyoming") from None
    return event and Event(event.type, event.data or {}, event.payload)


def _interrupt(number: int, frame: FrameType | None) -> None:
    """Stop as Ctrl-C does, which a service that was started in the background ignores."""
    handler = signal.getsignal(signal.SIGINT)
    (handler if callable(handler) else signal.default_int_handler)(number, frame)
