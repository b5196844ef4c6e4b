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

CREATE TABLE scenarios (
    case_id TEXT NOT NULL REFERENCES cases ON DELETE CASCADE,
    name TEXT NOT NULL,
    revision INTEGER NOT NULL,
    changes TEXT NOT NULL,
    of_record INTEGER NOT NULL DEFAULT 0,
    author TEXT NOT NULL,
    saved TEXT NOT NULL,
    PRIMARY KEY (case_id, name)
);

CREATE TABLE history (
    case_id TEXT NOT NULL REFERENCES cases ON DELETE CASCADE,
    at TEXT NOT NULL,
    author TEXT NOT NULL,
    action TEXT NOT NULL,
    revision INTEGER
);

CREATE TABLE members (
    case_id TEXT NOT NULL REFERENCES cases ON DELETE CASCADE,
    account TEXT NOT NULL,
    role TEXT NOT NULL CHECK (role IN ('expert', 'attorney')),
    PRIMARY KEY (case_id, account)
);
