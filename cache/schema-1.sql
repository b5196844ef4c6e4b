CREATE TABLE cases (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    created TEXT NOT NULL
);

-- A revision is never changed, so a link to it keeps showing the same data.
CREATE TABLE revisions (
    case_id TEXT NOT NULL REFERENCES cases ON DELETE CASCADE,
    number INTEGER NOT NULL,
    analysis TEXT NOT NULL,
    files TEXT NOT NULL,
    confirmed INTEGER NOT NULL,
    PRIMARY KEY (case_id, number)
);

-- A scenario is never edited either: its replacement gets a new id, which a stale page does not know.
CREATE TABLE scenarios (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    case_id TEXT NOT NULL REFERENCES cases ON DELETE CASCADE,
    name TEXT NOT NULL,
    revision INTEGER NOT NULL,
    changes TEXT NOT NULL,
    of_record INTEGER NOT NULL DEFAULT 0,
    author TEXT NOT NULL,
    saved TEXT NOT NULL,
    UNIQUE (case_id, name)
);

CREATE TABLE history (
    case_id TEXT NOT NULL REFERENCES cases ON DELETE CASCADE,
    at TEXT NOT NULL,
    author TEXT NOT NULL,
    action TEXT NOT NULL,
    revision INTEGER
);

CREATE INDEX history_of_case ON history (case_id);

CREATE TABLE members (
    case_id TEXT NOT NULL REFERENCES cases ON DELETE CASCADE,
    account TEXT NOT NULL,
    role TEXT NOT NULL CHECK (role IN ('expert', 'attorney')),
    PRIMARY KEY (case_id, account)
);

-- A case whose files and results are to be removed from `due` on, should a crash interrupt that.
CREATE TABLE discards (
    case_id TEXT PRIMARY KEY,
    due REAL NOT NULL
);

CREATE TABLE accounts (
    name TEXT PRIMARY KEY,
    password_hash TEXT NOT NULL,
    is_admin INTEGER NOT NULL,
    is_disabled INTEGER NOT NULL DEFAULT 0,
    created TEXT NOT NULL
);

CREATE TABLE sessions (
    token_hash TEXT PRIMARY KEY,
    account TEXT NOT NULL REFERENCES accounts,
    started REAL NOT NULL,
    last_used REAL NOT NULL
);

-- Recent tries of a password that have not succeeded.
CREATE TABLE attempts (
    name_hash TEXT NOT NULL,
    source TEXT NOT NULL,
    at REAL NOT NULL
);
