"""The text of a file that the user opens, decoded as the commands would decode it."""

import base64
import binascii

from fuzzylp.errors import InputError, LimitError, Place
from fuzzylp.limits import format_size
from fuzzylp.support.files import decode_text, normalise_text
from fuzzylp_app.playground.job import Job
from fuzzylp_app.playground.protocol import MAX_REQUEST_BYTES, Json, Upload
from xpath_frontend.loading.encodings import narrow_chunks
from xpath_frontend.loading.sources import XmlSource

_NAME = "<file>"


def decode(request: Upload, job: Job) -> Json:
    try:
        content = base64.b64decode(request.content, validate=True)
    except (binascii.Error, ValueError):
        raise InputError("the content is not in base 64") from None
    with job.guarded():
        is_xml = request.field in ("document", "xml")
        return {"text": _xml_text(content) if is_xml else decode_text(content, _NAME)}
    return {}


def _xml_text(content: bytes) -> str:
    encoding, chunks = narrow_chunks(XmlSource(_NAME, content))
    narrow = b""
    for chunk in chunks:
        narrow += chunk
        if len(narrow) > MAX_REQUEST_BYTES:
            size = format_size(MAX_REQUEST_BYTES)
            raise LimitError(f"unpacked, this is over the playground's limit of {size}")
    try:
        return normalise_text(narrow.decode(encoding))
    except (UnicodeError, LookupError):
        message = f"this is not {encoding.upper()} text; save the file as UTF-8"
        raise InputError(message, Place(_NAME)) from None
