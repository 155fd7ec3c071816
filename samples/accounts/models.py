"""People and their credentials. Secrets that are handed out are stored only as hashes."""

import hashlib
import secrets
from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.utils import timezone


def digest_of(secret: str) -> str:
    # A fast hash is enough: these secrets are 256 random bits, not passwords.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class Role(models.TextChoices):
    """In rising order: each role may do all that the ones before it may."""

    VIEWER = "viewer"
    TECHNICIAN = "technician"
    ENGINEER = "engineer"
    ADMIN = "admin"


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(username=User.normalize_username(username or ""))

    def create_user(self, username: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(username=User.normalize_username(username), **fields)
        user.set_password(password)
        user.save()
        return user


class User(AbstractBaseUser):
    """Never deleted, because weighings and approvals name them: disable them instead."""

    username = models.CharField("login", max_length=60, unique=True, validators=[UnicodeUsernameValidator()])
    full_name = models.CharField(max_length=120, blank=True)
    role = models.CharField(max_length=12, choices=Role.choices, default=Role.VIEWER)
    is_active = models.BooleanField("enabled", default=True)

    objects: ClassVar[UserManager] = UserManager()
    USERNAME_FIELD = "username"

    class Meta:
        ordering = ["username"]

    @classmethod
    def normalize_username(cls, username: str) -> str:
        # Folded here and not in SQL, where SQLite and PostgreSQL disagree about letters beyond ASCII.
        return super().normalize_username(username).strip().lower()

    @property
    def display_name(self) -> str:
        return self.full_name or self.username

    def has_role(self, role: str) -> bool:
        return self.is_active and Role.values.index(self.role) >= Role.values.index(role)


class Token(models.Model):
    """Lets a program use the API as one person."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    name = models.CharField(max_length=80, blank=True)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)
    revoked_at = models.DateTimeField(null=True, blank=True)

    @classmethod
    def issue(cls, user: User, name: str = "") -> tuple["Token", str]:
        """The new token and its secret, which cannot be had again."""
        secret = secrets.token_hex(32)
        return cls.objects.create(user=user, name=name, digest=digest_of(secret)), secret

    @classmethod
    def find(cls, secret: str) -> "Token | None":
        """The token with this secret, unless it is revoked or its owner is disabled."""
        usable = cls.objects.filter(revoked_at=None, user__is_active=True).select_related("user")
        return usable.filter(digest=digest_of(secret)).first()


class PasswordLink(models.Model):
    """A link that sets a password once. With no user, it makes the first admin."""

    user = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    digest = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()


class LoginAttempts(models.Model):
    """Wrong passwords in a row for one login, whether or not anyone has that login."""

    login_digest = models.CharField(max_length=64, unique=True)
    count = models.PositiveIntegerField(default=0)
    last_at = models.DateTimeField(default=timezone.now, db_index=True)


class SigningKey(models.Model):
    """Django's secret key, kept in the database so that several servers share it."""

    value = models.CharField(max_length=100)

    @classmethod
    def shared(cls) -> str:
        return cls.objects.get_or_create(pk=1, defaults={"value": secrets.token_urlsafe(50)})[0].value
