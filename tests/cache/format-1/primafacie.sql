BEGIN TRANSACTION;
CREATE TABLE accounts (
    name TEXT PRIMARY KEY,
    password_hash TEXT NOT NULL,
    is_admin INTEGER NOT NULL,
    is_disabled INTEGER NOT NULL DEFAULT 0,
    created TEXT NOT NULL
);
INSERT INTO "accounts" VALUES('expert','scrypt:32768:8:3$egaO7wMifeS7EiNd$9c864096f158c34da0cff9cfc0e184af30a5a2e8a33ec21d9e75ac6e71651a432fbbee9c3b46952c32cf48bdb821930ec6c113337e1b09e402d13d87f5cf6f56',1,0,'2026-12-20T02:22:58+00:00');
CREATE TABLE attempts (
    name_hash TEXT NOT NULL,
    source TEXT NOT NULL,
    at REAL NOT NULL
);
CREATE TABLE cases (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    created TEXT NOT NULL
);
INSERT INTO "cases" VALUES('24eb6e1406493a24','Roster','2026-12-20T02:22:58+00:00');
CREATE TABLE discards (
    case_id TEXT PRIMARY KEY,
    due REAL NOT NULL
);
CREATE TABLE history (
    case_id TEXT NOT NULL REFERENCES cases ON DELETE CASCADE,
    at TEXT NOT NULL,
    author TEXT NOT NULL,
    action TEXT NOT NULL,
    revision INTEGER
);
INSERT INTO "history" VALUES('24eb6e1406493a24','2026-12-20T02:22:58+00:00','expert','Uploaded',1);
INSERT INTO "history" VALUES('24eb6e1406493a24','2026-12-20T02:22:58+00:00','expert','Saved',2);
INSERT INTO "history" VALUES('24eb6e1406493a24','2026-12-20T02:22:58+00:00','expert','Saved the scenario “As filed” (surface.roughness = 0.1)',2);
INSERT INTO "history" VALUES('24eb6e1406493a24','2026-12-20T02:22:58+00:00','expert','Made “As filed” the opinion of record',2);
CREATE TABLE members (
    case_id TEXT NOT NULL REFERENCES cases ON DELETE CASCADE,
    account TEXT NOT NULL,
    role TEXT NOT NULL CHECK (role IN ('expert', 'attorney')),
    PRIMARY KEY (case_id, account)
);
INSERT INTO "members" VALUES('24eb6e1406493a24','expert','expert');
CREATE TABLE revisions (
    case_id TEXT NOT NULL REFERENCES cases ON DELETE CASCADE,
    number INTEGER NOT NULL,
    analysis TEXT NOT NULL,
    files TEXT NOT NULL,
    confirmed INTEGER NOT NULL,
    PRIMARY KEY (case_id, number)
);
INSERT INTO "revisions" VALUES('24eb6e1406493a24',1,'{"format": 1, "flow": {"sheet": null, "encoding": null, "delimiter": null, "header_line": null, "decimal_mark": null, "file": "roster.csv", "start": null, "end": null, "id_column": null, "birth_column": null, "age_column": null, "hire_column": null, "rehire_column": null, "exit_column": null, "reason_column": null, "status_column": null, "snapshot_column": null, "age_date": null, "date_order": null, "still_employed": [], "involuntary": null, "other_reasons": null, "filter_column": null, "filter_values": [], "protected_age": 40}}','{"roster.csv": "14da2c15f76de451e4f660b63144fb662635b485c479faf6c08d65a9b81320aa"}',0);
INSERT INTO "revisions" VALUES('24eb6e1406493a24',2,'{"format": 1, "plaintiffs": [{"name": "Plaintiff A", "date": "1992-05-06", "age": 42}], "events": [{"name": "New CEO", "date": "1991-01-01"}], "flow": {"sheet": null, "encoding": null, "delimiter": null, "header_line": null, "decimal_mark": null, "file": "roster.csv", "start": null, "end": null, "id_column": null, "birth_column": null, "age_column": null, "hire_column": null, "rehire_column": null, "exit_column": null, "reason_column": null, "status_column": null, "snapshot_column": null, "age_date": null, "date_order": null, "still_employed": [], "involuntary": null, "other_reasons": null, "filter_column": null, "filter_values": [], "protected_age": 40}, "surface": {"cutoff": 40, "period_days": 7, "band_years": 2, "baseline": "free", "trace_share": 0.95, "roughness": 10.0, "shape": 0.5, "smoothness": null, "anisotropy": "preferred", "tilt": 0.0, "rates": "paper", "elicited_percent": 15.0, "elicited_years": 10.0, "elicited_days": 91, "elicited_confidence": 0.95, "draws": 10000, "seed": 1, "method": "live", "level": 0.9, "threshold": 0.7, "plaintiff": 1, "point_date": null, "point_age": null, "view": "3d", "map": "probability"}}','{"roster.csv": "14da2c15f76de451e4f660b63144fb662635b485c479faf6c08d65a9b81320aa"}',1);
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
INSERT INTO "scenarios" VALUES(1,'24eb6e1406493a24','As filed',2,'{"surface.roughness": 0.1}',1,'expert','2026-12-20T02:22:58+00:00');
CREATE TABLE sessions (
    token_hash TEXT PRIMARY KEY,
    account TEXT NOT NULL REFERENCES accounts,
    started REAL NOT NULL,
    last_used REAL NOT NULL
);
CREATE INDEX history_of_case ON history (case_id);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('scenarios',1);
COMMIT;
PRAGMA user_version = 1;
