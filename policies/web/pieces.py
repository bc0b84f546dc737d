"""A file that arrives in pieces, so that a weak link never has to start it again."""

from django.db.models import QuerySet, Sum
from django.db.models.functions import Length

from policies.models import FilePiece, User


class ArrivingFile:
    def __init__(self, user: User, token: str, size: int) -> None:
        self.user = user
        self.token = token
        self.size = size

    def _pieces(self) -> QuerySet[FilePiece]:
        return FilePiece.objects.filter(user=self.user, token=self.token)

    def add(self, offset: int, content: bytes) -> int:
        """Returns how many bytes are here. A piece that is not the next is passed over."""
        totals = self._pieces().aggregate(received=Sum(Length("content"), default=0))
        received: int = totals["received"]
        if content and offset == received and received + len(content) <= self.size:
            FilePiece.objects.create(
                user=self.user, token=self.token, offset=offset, content=content
            )
            return received + len(content)
        return received

    def content(self) -> bytes:
        return b"".join(self._pieces().order_by("offset").values_list("content", flat=True))

    def clear(self) -> None:
        self._pieces().delete()
