-- Revisions may now hold analyses of format 2, which an earlier release must refuse to open.
-- Those of format 1 stay as they were written, and are upgraded as they are read (analytics/case/analysis.py).

-- A view that was marked as an exhibit. No row is deleted before its case is, so no number is used twice.
CREATE TABLE marks (
    case_id TEXT NOT NULL REFERENCES cases ON DELETE CASCADE,
    number INTEGER NOT NULL,
    title TEXT NOT NULL,
    page TEXT NOT NULL,
    exhibit TEXT,
    revision INTEGER NOT NULL,
    changes TEXT NOT NULL,
    cameras TEXT NOT NULL,
    author TEXT NOT NULL,
    at TEXT NOT NULL,
    gist TEXT NOT NULL,
    stamp TEXT NOT NULL,
    version TEXT NOT NULL,
    withdrawn INTEGER NOT NULL,
    copy BLOB NOT NULL,
    PRIMARY KEY (case_id, number)
);

-- The other side's reproduction bundle. Its data files lie in the case's folder, under their hashes.
CREATE TABLE bundles (
    case_id TEXT NOT NULL REFERENCES cases ON DELETE CASCADE,
    digest TEXT NOT NULL,
    name TEXT NOT NULL,
    analysis TEXT NOT NULL,
    files TEXT NOT NULL,
    stated TEXT NOT NULL,
    version TEXT NOT NULL,
    author TEXT NOT NULL,
    at TEXT NOT NULL,
    PRIMARY KEY (case_id, digest)
);

-- The expert's report, as the JSON of an analysis file's [report] section.
CREATE TABLE reports (
    case_id TEXT PRIMARY KEY REFERENCES cases ON DELETE CASCADE,
    content TEXT NOT NULL
);

-- No key ties it to a case, which it outlives. No column takes free text (cache/safeguards/security_log.py).
CREATE TABLE security_log (
    at TEXT NOT NULL,
    event TEXT NOT NULL,
    author TEXT NOT NULL,
    account TEXT NOT NULL,
    case_id TEXT NOT NULL,
    source TEXT NOT NULL
);

CREATE INDEX security_log_by_time ON security_log (at);

CREATE TABLE holds (
    case_id TEXT PRIMARY KEY REFERENCES cases,
    author TEXT NOT NULL,
    placed TEXT NOT NULL
);

-- The database itself enforces a legal hold, so no path can forget to. Each table of a case's contents has such
-- a trigger, whose body stays on one line: a semicolon that ends a line ends the statement.
CREATE TRIGGER held_cases BEFORE DELETE ON cases WHEN OLD.id IN (SELECT case_id FROM holds)
BEGIN SELECT RAISE(ABORT, 'held'); END;

CREATE TRIGGER held_revisions BEFORE DELETE ON revisions WHEN OLD.case_id IN (SELECT case_id FROM holds)
BEGIN SELECT RAISE(ABORT, 'held'); END;

CREATE TRIGGER held_scenarios BEFORE DELETE ON scenarios WHEN OLD.case_id IN (SELECT case_id FROM holds)
BEGIN SELECT RAISE(ABORT, 'held'); END;

CREATE TRIGGER held_history BEFORE DELETE ON history WHEN OLD.case_id IN (SELECT case_id FROM holds)
BEGIN SELECT RAISE(ABORT, 'held'); END;

CREATE TRIGGER held_bundles BEFORE DELETE ON bundles WHEN OLD.case_id IN (SELECT case_id FROM holds)
BEGIN SELECT RAISE(ABORT, 'held'); END;

CREATE TRIGGER held_marks BEFORE DELETE ON marks WHEN OLD.case_id IN (SELECT case_id FROM holds)
BEGIN SELECT RAISE(ABORT, 'held'); END;
