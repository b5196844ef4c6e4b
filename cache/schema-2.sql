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

-- The expert's report, as the JSON of an analysis file's [report] section.
CREATE TABLE reports (
    case_id TEXT PRIMARY KEY REFERENCES cases ON DELETE CASCADE,
    content TEXT NOT NULL
);
