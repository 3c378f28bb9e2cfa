"""GIF and MP4. The last frame stays twice as long, so that a loop shows where it ends."""

import math
import shutil
import subprocess
import tempfile
from contextlib import suppress
from functools import cache
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from tutor.errors import InputError
from tutor.exports.deck import Deck
from tutor.exports.palette import in_palette
from tutor.exports.pictures import frames

_GIF_SCALE = 4 / 3  # makes 16:9 1280×720


def write_gif(deck: Deck, file: BinaryIO) -> None:
    images = (in_palette(image, deck.theme) for image in frames(deck, _GIF_SCALE))
    pace = 10 * round(100 * deck.choices.pace)
    durations = [pace] * (deck.count - 1) + [2 * pace]
    next(images).save(file, "gif", save_all=True, append_images=images, duration=durations, loop=0)


def find_ffmpeg() -> str:
    if found := shutil.which("ffmpeg"):
        return found
    with suppress(ImportError, RuntimeError):
        import imageio_ffmpeg

        return str(imageio_ffmpeg.get_ffmpeg_exe())
    raise InputError(
        "MP4 needs ffmpeg, and none was found. Put one on PATH, or install opt-tutor's extra "
        "'video' (pip install imageio-ffmpeg). A .gif needs neither."
    )


@cache
def _codec(ffmpeg: str) -> list[str]:
    encoders = subprocess.run([ffmpeg, "-encoders"], capture_output=True, check=False).stdout
    if b"libx264" in encoders:
        return ["-c:v", "libx264", "-preset", "veryfast", "-tune", "stillimage", "-crf", "20"]
    return ["-c:v", "mpeg4", "-q:v", "2"]


def write_mp4(deck: Deck, file: BinaryIO) -> None:
    ffmpeg, images, pace = find_ffmpeg(), frames(deck), deck.choices.pace
    first = image = next(images)
    repeats = math.ceil(2 * pace)  # some players stumble below two frames a second
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        movie = Path(folder, "movie.mp4")
        command = [
            *(ffmpeg, "-loglevel", "error", "-f", "rawvideo", "-pix_fmt", "rgb24"),
            *("-s", "{}x{}".format(*first.size), "-framerate", f"{1 / pace:.6f}", "-i", "-"),
            *("-vf", f"pad=ceil(iw/2)*2:ceil(ih/2)*2,format=yuv420p,fps={repeats / pace:.6f}"),
            *_codec(ffmpeg),
            *("-movflags", "+faststart", str(movie)),
        ]
        with (
            suppress(BrokenPipeError),
            subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log) as process,
        ):
            assert process.stdin is not None
            for image in chain([first], images):
                process.stdin.write(image.tobytes())
            process.stdin.write(image.tobytes())
        if process.wait() or not movie.exists():
            log.seek(0)
            cause = log.read(300).decode(errors="replace").strip() or "it gave no reason"
            raise InputError(f"ffmpeg could not write the movie: {cause}")
        file.write(movie.read_bytes())
