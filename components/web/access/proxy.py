"""Optional: a reverse proxy that has signed people in, and passes on their names."""

import os
import secrets
from dataclasses import dataclass

from flask import request

from analytics.errors import InputError

SECRET_HEADER = "X-Proxy-Secret"
SHORTEST_SECRET = 32


@dataclass(frozen=True)
class SignInProxy:
    """A proxy that passes on a user's name in `header`, and proves itself with a shared secret."""

    header: str
    secret: str  # an address would not do: every user of the machine can connect from loopback

    def vouched_name(self) -> str | None:
        """The user named in the proxy's header, or None if the request lacks the secret."""
        is_proxy = is_same_secret(request.headers.get(SECRET_HEADER, ""), self.secret)
        return request.headers.get(self.header) if is_proxy else None


def sign_in_proxy() -> SignInProxy | None:
    """The sign-in proxy that the environment sets up, if any. A short secret raises InputError."""
    header = os.environ.get("PRIMAFACIE_PROXY_USER_HEADER")
    secret = os.environ.get("PRIMAFACIE_PROXY_SECRET", "")
    if header and len(secret) < SHORTEST_SECRET:
        raise InputError(
            f"PRIMAFACIE_PROXY_USER_HEADER needs a PRIMAFACIE_PROXY_SECRET of at least {SHORTEST_SECRET} "
            f"characters, which the proxy sends as {SECRET_HEADER}."
        )
    return SignInProxy(header, secret) if header else None


def is_same_secret(given: str, secret: str) -> bool:
    """Whether two secrets match, compared in constant time."""
    return secrets.compare_digest(given.encode(), secret.encode())
