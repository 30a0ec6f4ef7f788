"""Users' photographs and logos, made fit for a PDF."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO
from xml.etree import ElementTree

from PIL import ExifTags, Image, ImageOps

from quaylog.errors import InputError
from quaylog.packed_files import is_file, open_input, size_of

_LONGEST_SIDE = 1800
_PHOTOGRAPHS = ("JPEG", "MPO")
_LARGEST_BYTES, _LARGEST_SVG_BYTES = 200_000_000, 20_000_000
_MOST_JPEG_PIXELS = 175_000_000
# Only a baseline JPEG can be decoded at a fraction of its size. Any other picture is held whole, some of them twice.
_MOST_HELD_PIXELS = 40_000_000
_SMALLER = f"Save it smaller: a report uses {_LONGEST_SIDE} pixels on the longer side."


def prepared_image(path: Path) -> tuple[str, bytes]:
    """A suffix and the image: upright, no larger than print needs, and without the camera's metadata."""
    with _opened(path) as file:
        return _drawing(file.read()) if _is_drawing(path) else _reduced(_image(path, file))


def upright_size(path: Path) -> tuple[int, int]:
    """The width and height in pixels, as a viewer shows the picture."""
    with _opened(path) as file:
        if _is_drawing(path):
            raise InputError(f"{path}: has no pixels by which to place the points. Save it as PNG or JPEG.")
        image = _image(path, file)
        is_on_its_side = image.getexif().get(ExifTags.Base.Orientation) in (5, 6, 7, 8)
        return (image.height, image.width) if is_on_its_side else image.size


def _is_drawing(path: Path) -> bool:
    return path.suffix.lower() == ".svg"


@contextmanager
def _opened(path: Path) -> Iterator[BinaryIO]:
    if not is_file(path):
        raise InputError(f"{path}: there is no such picture. Paths are relative to the survey.")
    if size_of(path) > (largest := _LARGEST_SVG_BYTES if _is_drawing(path) else _LARGEST_BYTES):
        raise InputError(f"{path}: is larger than {largest // 10**6} MB. {_SMALLER}")
    try:
        with open_input(path) as file, warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            yield file
    except Image.DecompressionBombError as error:
        raise _too_large(path) from error
    except (OSError, ValueError, SyntaxError, LookupError) as error:
        raise InputError(f"{path}: cannot be read as a picture. Save it as JPEG, PNG or SVG.") from error


def _drawing(data: bytes) -> tuple[str, bytes]:
    if ElementTree.fromstring(data).tag.rpartition("}")[2] != "svg":
        raise ValueError("not SVG")
    return ".svg", data


def _image(path: Path, file: BinaryIO) -> Image.Image:
    """Not decoded yet."""
    image = Image.open(file)
    is_baseline = image.format in _PHOTOGRAPHS and not image.info.get("progressive")
    if image.width * image.height > (_MOST_JPEG_PIXELS if is_baseline else _MOST_HELD_PIXELS):
        raise _too_large(path)
    return image


def _reduced(image: Image.Image) -> tuple[str, bytes]:
    is_photograph = image.format in _PHOTOGRAPHS
    scale = _LONGEST_SIDE / max(image.size)
    image.draft(None, (max(round(image.width * scale), 1), max(round(image.height * scale), 1)))
    if image.mode == "I;16":
        # Pillow clips 16-bit grey to white, instead of scaling it.
        image = image.point(lambda grey: grey / 256)
    mode = "RGB" if is_photograph else "RGBA"
    if image.mode not in ("RGB", "RGBA", "L") or "transparency" in image.info:
        image = image.convert(mode)
    image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    data = io.BytesIO()
    ImageOps.exif_transpose(image).convert(mode).save(data, "JPEG" if is_photograph else "PNG", quality=88)
    return ".jpg" if is_photograph else ".png", data.getvalue()


def _too_large(path: Path) -> InputError:
    return InputError(
        f"{path}: has too many pixels. The limit is {_MOST_JPEG_PIXELS // 10**6} million for a camera's JPEG, and "
        f"{_MOST_HELD_PIXELS // 10**6} million for a progressive JPEG or any other picture. {_SMALLER}"
    )
