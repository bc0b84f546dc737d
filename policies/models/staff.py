from decimal import Decimal
from functools import cached_property
from typing import Any, ClassVar

from django.contrib.auth import models as auth
from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.db.models.functions import Lower

from .columns import holds, json_column, money, tracked


class Role(models.TextChoices):
    ADJUSTER = "adjuster"
    SUPERVISOR = "supervisor"
    ADMINISTRATOR = "administrator"


class UserManager(auth.BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(username__iexact=username)

    def create_user(self, username: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(username=username, **fields)
        user.set_password(password)
        user.save()
        return user

    def create_superuser(self, username: str, password: str | None = None, **fields: Any) -> "User":
        return self.create_user(username, password, role=Role.ADMINISTRATOR, **fields)


@tracked(exclude=("password", "last_login"))
class User(AbstractBaseUser):
    username = models.CharField(
        "sign-in name", max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    name = models.CharField("full name", max_length=150, blank=True)
    email = models.EmailField(blank=True, help_text="For reminders and password resets.")
    role = models.CharField(max_length=20, choices=Role, default=Role.ADJUSTER)
    supervisor = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="team",
        limit_choices_to={"role": Role.SUPERVISOR, "is_active": True},
        help_text="If blank, every supervisor sees this adjuster's claims.",
    )
    approval_limit = money(
        "approval limit ($)",
        default=Decimal(250_000),
        help_text="The largest claim that this supervisor may approve.",
    )
    is_active = models.BooleanField("may sign in", default=True)
    uses_codes = models.BooleanField("signs in with one-time codes", default=False)
    is_demo = models.BooleanField(default=False)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "username"
    EMAIL_FIELD = "email"
    REQUIRED_FIELDS = ["email"]

    class Meta:
        ordering = ["name", "username"]
        constraints = [
            models.UniqueConstraint(
                Lower("username"),
                name="one_user_per_name",
                violation_error_message="Someone already has that sign-in name.",
            ),
            holds("user_has_a_role", role__in=Role.values),
        ]

    def __str__(self) -> str:
        return self.name or self.username

    @cached_property
    def supervised_ids(self) -> list[int]:
        """A supervisor, their adjusters, and the adjusters whom nobody supervises."""
        own = models.Q(pk=self.pk) | models.Q(supervisor=self)
        team = User.objects.filter(own | models.Q(supervisor=None, role=Role.ADJUSTER))
        return list(team.values_list("pk", flat=True))

    @property
    def is_adjuster(self) -> bool:
        return self.role == Role.ADJUSTER

    @property
    def is_supervisor(self) -> bool:
        return self.role == Role.SUPERVISOR

    @property
    def is_administrator(self) -> bool:
        return self.role == Role.ADMINISTRATOR


class ApiToken(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="api_tokens")
    name = models.CharField("what it is for", max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    revoked_at = models.DateTimeField(null=True, blank=True)
    # The rate limit's counter is kept here so that every web server shares it.
    minute = models.DateTimeField(null=True, blank=True)
    requests_in_minute = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return self.name


class Receipt(models.Model):
    """Proof that a request was carried out, so that a repeat of it changes nothing."""

    user = models.ForeignKey(User, models.CASCADE, db_index=False)
    key = models.CharField(max_length=64)
    answer = json_column()
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_receipt_per_key")]

    def __str__(self) -> str:
        return self.key
