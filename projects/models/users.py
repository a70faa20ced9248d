import hashlib
import unicodedata
from typing import Any

from django.contrib.auth.models import AbstractUser
from django.core.exceptions import ValidationError
from django.db import models


def key_of_name(username: str) -> str:
    """The same for names that differ only in case. Folding can lengthen a name, hence the hash."""
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", username).casefold())
    return hashlib.sha256(folded.encode(errors="replace")).hexdigest()


class User(AbstractUser):
    # Empty for an account whose name an older account had in another case, as SQLite once allowed.
    name_key = models.CharField(max_length=64, unique=True, null=True, editable=False)  # noqa: DJ001

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def save(self, *args: Any, **options: Any) -> None:
        fields = options.get("update_fields")
        if (fields is None or "username" in fields) and self._has_new_name():
            self.name_key = key_of_name(self.username)
            if fields is not None:
                options["update_fields"] = [*fields, "name_key"]
        super().save(*args, **options)

    def clean(self) -> None:
        super().clean()
        namesakes = User.objects.filter(name_key=key_of_name(self.username)).exclude(pk=self.pk)
        if self._has_new_name() and namesakes.exists():
            raise ValidationError("Another account has this name, perhaps in another case.")

    def _has_new_name(self) -> bool:
        return not User.objects.filter(pk=self.pk, username=self.username).exists()

    @property
    def initials(self) -> str:
        return "".join(word[0] for word in str(self).split()[:2]).upper()


class SameName(models.Lookup):
    """`username__iexact`: the account spelled just so, or else the one that differs only in case.

    The databases' own comparisons disagree beyond ASCII, and can find two accounts.
    """

    lookup_name = "iexact"

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        column, parameters = self.process_lhs(compiler, connection)
        named = f"SELECT named.username FROM {User._meta.db_table} named WHERE named"
        sql = f"{column} = COALESCE(({named}.username = %s), ({named}.name_key = %s))"
        return sql, [*parameters, self.rhs, key_of_name(self.rhs)]


User._meta.get_field("username").register_lookup(SameName)
