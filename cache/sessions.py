"""Who is signed in. The browser holds a random token, and the server only its hash."""

import hashlib
import secrets
import sqlite3
import time
from contextlib import suppress

from cache.accounts import Account
from cache.database import Database

IDLE_SECONDS = 4 * 3600
LONGEST_SECONDS = 16 * 3600
NOTED_EVERY_SECONDS = 300


class Sessions:
    """The sessions of those who have signed in."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def start(self, account: str, password_hash: str) -> str:
        """The token of a new session.

        It is void if the account was disabled, or its password changed, while that was checked.
        """
        token, now = secrets.token_urlsafe(32), time.time()
        unchanged = "FROM accounts WHERE name = ? AND password_hash = ? AND NOT is_disabled"
        with self._database.transaction():
            self._database.run("DELETE FROM sessions WHERE started < ?", now - LONGEST_SECONDS)
            self._database.run(
                f"INSERT INTO sessions SELECT ?, name, ?, ? {unchanged}",
                *(_hashed(token), now, now, account, password_hash),
            )
        return token

    def account(self, token: str, is_activity: bool) -> Account | None:
        """The account signed in with a token; None if the session is unknown or has lapsed.

        A page's own polling is no activity, or an unattended screen would stay signed in.
        """
        now, token_hash = time.time(), _hashed(token)
        query = "SELECT * FROM sessions JOIN accounts ON name = account WHERE token_hash = ?"
        row = self._database.row(query, token_hash)
        if row is None or now - row["started"] > LONGEST_SECONDS or now - row["last_used"] > IDLE_SECONDS:
            return None
        if is_activity and now - row["last_used"] > NOTED_EVERY_SECONDS:
            with suppress(sqlite3.OperationalError):  # a full disk must not stop anyone reading
                self._database.run("UPDATE sessions SET last_used = ? WHERE token_hash = ?", now, token_hash)
        return Account.of(row)

    def end(self, token: str) -> None:
        """Signs out the session that has this token."""
        self._database.run("DELETE FROM sessions WHERE token_hash = ?", _hashed(token))


def _hashed(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
