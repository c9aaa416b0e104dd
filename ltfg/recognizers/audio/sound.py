"""Sound files and streams, as blocks of mono samples at the recognizers' rate."""

import io
import os
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from queue import Queue
from threading import Thread
from types import SimpleNamespace
from typing import IO, Any, NamedTuple

import numpy as np
import soundfile
import soxr
from numpy.typing import NDArray

from ltfg.errors import InputError
from ltfg.recognizers.audio import RATE

Samples = NDArray[np.float32]
"""Mono, at `RATE`, within [-1, 1]."""

RATES = range(1_000, 768_001)
CHANNELS = range(1, 65)

_BLOCK = 4096
_BLOCKS_AHEAD = 4096
_LONGEST_HEADER = 1 << 20
_UNKNOWN_LENGTH = 0x7FFF0000
"""From here up, or 0, is what programs put in a WAV header that they cannot go back to."""
_WIDTHS = {"PCM_U8": 1, "PCM_S8": 1, "ULAW": 1, "ALAW": 1, "PCM_16": 2, "PCM_24": 3, "PCM_32": 4, "FLOAT": 4}
_CONTAINER = re.compile(rb"RIFF|RF64|fLaC|OggS|FORM|ID3[\x02-\x04]")


class Raw(NamedTuple):
    """How samples with no header are laid out. They are little-endian."""

    rate: int
    channels: int = 1
    subtype: str = "PCM_16"

    def decoded(self, chunks: Iterable[bytes]) -> Iterator[Samples]:
        return _resampled(self._frames(chunks), self.rate)

    def _frames(self, chunks: Iterable[bytes]) -> Iterator[Samples]:
        width, rest = _WIDTHS[self.subtype] * self.channels, b""
        layout = {"samplerate": self.rate, "channels": self.channels, "subtype": self.subtype, "endian": "LITTLE"}
        for chunk in chunks:
            data = rest + chunk
            whole = len(data) - len(data) % width
            rest = data[whole:]
            if whole:
                block = io.BytesIO(data[:whole])
                frames, _ = soundfile.read(block, dtype="float32", always_2d=True, format="RAW", **layout)
                yield frames


def read_sound(stream: IO[bytes], raw: Raw | None = None) -> Iterator[Samples]:
    """Yields samples: of WAV and raw as they arrive, of other piped formats at the end. A header beats `raw`."""
    try:
        head = stream.read(12)
        if raw and not _CONTAINER.match(head):
            yield from raw.decoded(chain([head], _chunks(stream)))
        elif not head:
            raise InputError("this is empty")
        elif head.startswith(b"RIFF") and head.endswith(b"WAVE"):
            yield from _wave(head, stream)
        else:
            yield from _whole_file(head, stream)
    except soundfile.LibsndfileError as error:
        raise InputError(
            f"cannot be read as sound: {error.error_string.rstrip('.')}; "
            "give WAV, FLAC, Ogg or MP3, or --rate for samples with no header"
        ) from None


def reading_ahead(descriptor: int) -> IO[bytes]:
    """Reads a pipe in a thread, so that a microphone's sound is not lost while the recognizer works."""
    return io.BufferedReader(_ReadAhead(descriptor), _BLOCK)


class _ReadAhead(io.RawIOBase):
    def __init__(self, descriptor: int) -> None:
        self._arrived, self._has_ended = Queue[bytes | OSError](_BLOCKS_AHEAD), False
        self._rest = b""
        Thread(target=self._fill, args=[descriptor], name="sound", daemon=True).start()

    def _fill(self, descriptor: int) -> None:
        try:
            while chunk := os.read(descriptor, _BLOCK):
                self._arrived.put(chunk)
            self._arrived.put(b"")
        except OSError as error:
            self._arrived.put(error)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if not self._rest and not self._has_ended:
            if isinstance(chunk := self._arrived.get(), OSError):
                raise chunk
            self._rest, self._has_ended = chunk, not chunk
        given, self._rest = self._rest[: len(buffer)], self._rest[len(buffer) :]
        buffer[: len(given)] = given
        return len(given)


def _wave(header: bytes, stream: IO[bytes]) -> Iterator[Samples]:
    """Reads WAV by hand, since libsndfile believes the length in the header, which a stream does not know."""
    while len(opening := stream.read(8)) == 8 and not opening.startswith(b"data"):
        length = int.from_bytes(opening[4:], "little")
        if len(header) + length > _LONGEST_HEADER:
            break
        header += opening + stream.read(length + length % 2)
    header += opening
    described = soundfile.info(io.BytesIO(header)) if opening.startswith(b"data") else None
    if described is None or described.subtype not in _WIDTHS:
        return _whole_file(header, stream)
    length = int.from_bytes(opening[4:], "little")
    chunks = _chunks(stream, length if 0 < length < _UNKNOWN_LENGTH else None)
    return Raw(described.samplerate, described.channels, described.subtype).decoded(chunks)


def _chunks(stream: IO[bytes], length: int | None = None) -> Iterator[bytes]:
    while chunk := stream.read(_BLOCK if length is None else min(_BLOCK, length)):
        length = None if length is None else length - len(chunk)
        yield chunk


def _whole_file(head: bytes, stream: IO[bytes]) -> Iterator[Samples]:
    if stream.seekable():
        stream.seek(0)
    # Without the stream's name, since soundfile would take the format from one that ends in `.raw`.
    unnamed = SimpleNamespace(read=stream.read, seek=stream.seek, tell=stream.tell)
    with soundfile.SoundFile(unnamed if stream.seekable() else io.BytesIO(head + stream.read())) as file:

        def frames() -> Iterator[Samples]:
            while len(block := file.read(_BLOCK, dtype="float32", always_2d=True)):
                yield block

        yield from _resampled(frames(), file.samplerate)


def _resampled(blocks: Iterable[Samples], rate: int) -> Iterator[Samples]:
    if rate not in RATES:
        raise InputError(f"a rate of {rate} Hz is not from {RATES[0]} to {RATES[-1]}")
    resampler = soxr.ResampleStream(rate, RATE, 1)
    for block in blocks:
        if not np.isfinite(block).all():
            raise InputError("some samples are not numbers")
        yield resampler.resample_chunk(block.mean(axis=1))
    yield resampler.resample_chunk(np.zeros(0, np.float32), last=True)
