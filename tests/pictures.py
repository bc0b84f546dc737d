import io

from PIL import Image


def photograph(colour="green"):
    """A small PNG of one colour."""
    buffer = io.BytesIO()
    Image.new("RGB", (40, 30), colour).save(buffer, "PNG")
    return buffer.getvalue()
