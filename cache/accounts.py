"""People who may sign in, and their passwords."""

import hashlib
import re
import secrets
import sqlite3
import time
import unicodedata
from dataclasses import dataclass

from werkzeug.security import check_password_hash, generate_password_hash

from analytics.errors import InputError
from cache.database import Database, now
from cache.safeguards.security_log import COMMAND_LINE, STRANGER, SecurityLog

NAME = re.compile(r"[a-z0-9][a-z0-9._@+'\\-]{0,63}")  # narrow, so that no two names look alike
HASHING = "scrypt:32768:8:3"
SHORTEST_PASSWORD, LONGEST_PASSWORD = 12, 200
PAUSE_SECONDS = 15 * 60
# The first limit is per address, so that one machine cannot lock a witness out of another.
MOST_TRIES = {"name_hash = ?1 AND source = ?2": 5, "name_hash = ?1": 50, "source = ?2": 100}


class Throttled(InputError):
    """Too many wrong passwords of late."""


@dataclass(frozen=True)
class Account:
    """A person's account on this server, without its password."""

    name: str
    is_admin: bool
    is_disabled: bool
    created: str

    @classmethod
    def of(cls, row: sqlite3.Row) -> "Account":
        """The account in a row of the `accounts` table."""
        return cls(row["name"], bool(row["is_admin"]), bool(row["is_disabled"]), row["created"])


def normal_name(name: str | None) -> str:
    """A name as it is stored: trimmed and in lower case."""
    return (name or "").strip().lower()


def new_password() -> str:
    """A password of 80 random bits, in letters that cannot be misread."""
    letters = "abcdefghijkmnpqrstuvwxyz23456789"
    return "-".join("".join(secrets.choice(letters) for _ in range(4)) for _ in range(4))


class Accounts:
    """The server's accounts and their passwords."""

    def __init__(self, database: Database) -> None:
        self._database, self._log = database, SecurityLog(database)

    def exist(self) -> bool:
        """Whether there is any account at all."""
        return self._database.row("SELECT 1 FROM accounts LIMIT 1") is not None

    def all(self) -> list[Account]:
        """Every account, disabled ones too, in order of name."""
        return self._select("ORDER BY name")

    def get(self, name: str | None) -> Account | None:
        """The account with a name, ignoring case and outer spaces; None if there is none."""
        return next(iter(self._select("WHERE name = ?", normal_name(name))), None)

    def named(self, name: str | None) -> Account:
        """The account with a name. It is an error if there is none."""
        if account := self.get(name):
            return account
        raise InputError(f"There is no account named “{normal_name(name)}”.")

    def add(
        self,
        name: str | None,
        password: str,
        is_admin: bool = False,
        only_first: bool = False,
        author: str = COMMAND_LINE,
    ) -> str:
        """The stored name of the account that this creates.

        The first account is an administrator, and takes over the cases made before it.
        """
        name = normal_name(name)
        if not NAME.fullmatch(name):
            raise InputError(
                "An account's name has up to 64 letters a–z, digits and . _ @ + ' \\ -, "
                "and begins with a letter or digit. An e-mail address will do."
            )
        password_hash = _hashed(password, name)
        with self._database.transaction():
            is_first = not self.exist()
            if only_first and not is_first:
                raise InputError("This server already has an administrator.", "Sign in.")
            if self.get(name):
                raise InputError(f"There is already an account named “{name}”.")
            self._database.run(
                "INSERT INTO accounts VALUES (?, ?, ?, 0, ?)",
                name,
                password_hash,
                is_admin or is_first,
                now(),
            )
            self._log.record("account-added", author, name)
            if is_admin or is_first:
                self._log.record("admin-granted", author, name)
            if is_first:
                self._database.run("DELETE FROM members")
                self._database.run("INSERT INTO members SELECT id, ?, 'expert' FROM cases", name)
                self._tell_cases(name, name, "Took over the case, as the server's first account")
                for case in self._database.rows("SELECT id FROM cases"):
                    self._log.record("member-expert", author, name, case["id"])
        return name

    def change_password(self, name: str, password: str) -> None:
        """Stores a new password, ends the account's sessions and forgets its wrong tries."""
        password_hash = _hashed(password, name)
        with self._database.transaction():
            self._store_password(name, password_hash)
            self._log.record("password-changed", name)

    def reset_password(self, name: str, password: str, author: str) -> None:
        """Changes a password on another's behalf.

        Whoever resets one could use it, so the account's cases are told.
        """
        with self._database.transaction():
            name = self.named(name).name
            self._store_password(name, _hashed(password, name))
            self._log.record("password-reset", author, name)
            self._tell_cases(name, author, f"Reset the password of {name}")

    def set_disabled(self, name: str, is_disabled: bool, author: str = COMMAND_LINE) -> None:
        """Disables an account and ends its sessions, or enables it again."""
        with self._database.transaction():
            name = self.named(name).name
            self._database.run("UPDATE accounts SET is_disabled = ? WHERE name = ?", is_disabled, name)
            self._log.record("account-disabled" if is_disabled else "account-enabled", author, name)
            if is_disabled:
                self._database.run("DELETE FROM sessions WHERE account = ?", name)

    def set_admin(self, name: str, is_admin: bool, author: str = COMMAND_LINE) -> None:
        """Makes an account an administrator, or takes that away."""
        with self._database.transaction():
            name = self.named(name).name
            self._database.run("UPDATE accounts SET is_admin = ? WHERE name = ?", is_admin, name)
            self._log.record("admin-granted" if is_admin else "admin-revoked", author, name)

    def verify(self, name: str | None, password: str, source: str) -> str | None:
        """The stored hash, if the password is right and the account enabled. `source` is who is trying."""
        name = normal_name(name)
        account = self.get(name)
        author = name if account else STRANGER  # what was typed as a name may be a password
        try:
            self._count_try(_name_hash(name), source)
        except Throttled:
            self._log.record_once("throttled", author, source)
            raise
        row = self._database.row(
            "SELECT password_hash FROM accounts WHERE name = ? AND NOT is_disabled", name
        )
        # An unknown name takes as long as a known one.
        stored = row["password_hash"] if row else f"{HASHING}$unknown$"
        if not check_password_hash(stored, _normal_password(password)):
            event = "wrong-password" if row else "disabled-name" if account else "unknown-name"
            self._log.record(event, author, source=source)
            return None
        self._database.run(
            "DELETE FROM attempts WHERE name_hash = ? AND source = ?", _name_hash(name), source
        )
        return stored

    def _store_password(self, name: str, password_hash: str) -> None:
        self._database.run("UPDATE accounts SET password_hash = ? WHERE name = ?", password_hash, name)
        self._database.run("DELETE FROM sessions WHERE account = ?", name)
        self._database.run("DELETE FROM attempts WHERE name_hash = ?", _name_hash(name))

    def _count_try(self, name_hash: str, source: str) -> None:
        """Counted before the password is checked, so that tries made in parallel count too."""
        with self._database.transaction():
            self._database.run("DELETE FROM attempts WHERE at < ?", time.time() - PAUSE_SECONDS)
            counts = ", ".join(f"total({condition})" for condition in MOST_TRIES)
            tries = self._database.rows(f"SELECT {counts} FROM attempts", name_hash, source)[0]
            if any(made >= most for made, most in zip(tries, MOST_TRIES.values(), strict=True)):
                raise Throttled(
                    "Too many wrong passwords.",
                    f"Wait {PAUSE_SECONDS // 60} minutes, or ask an administrator to reset yours.",
                )
            self._database.run("INSERT INTO attempts VALUES (?, ?, ?)", name_hash, source, time.time())

    def _tell_cases(self, member: str, author: str, action: str) -> None:
        entries = "SELECT case_id, ?, ?, ?, NULL FROM members WHERE account = ?"
        self._database.run(f"INSERT INTO history {entries}", now(), author, action, member)

    def _select(self, condition: str, *values: object) -> list[Account]:
        return [
            Account.of(row) for row in self._database.rows(f"SELECT * FROM accounts {condition}", *values)
        ]


def _hashed(password: str, name: str) -> str:
    password = _normal_password(password)
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise InputError(f"A password has {SHORTEST_PASSWORD} to {LONGEST_PASSWORD} characters.")
    if password.lower() == name or len(set(password)) < 5:
        raise InputError("That password is too easy to guess.", "A few unrelated words make a good one.")
    return generate_password_hash(password, HASHING)


def _normal_password(password: str) -> str:
    """Keyboards differ in how they spell an accented letter."""
    return unicodedata.normalize("NFKC", password)


def _name_hash(name: str) -> str:
    """Short, since a password is sometimes typed in place of the name."""
    return hashlib.sha256(name.encode()).hexdigest()[:6]
