BEGIN TRANSACTION;
CREATE TABLE accounts (
    name TEXT PRIMARY KEY,
    password_hash TEXT NOT NULL,
    is_admin INTEGER NOT NULL,
    is_disabled INTEGER NOT NULL DEFAULT 0,
    created TEXT NOT NULL
);
CREATE TABLE attempts (
    name_hash TEXT NOT NULL,
    source TEXT NOT NULL,
    at REAL NOT NULL
);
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
CREATE TABLE cases (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    created TEXT NOT NULL
);
INSERT INTO "cases" VALUES('8a22545c792f46df','Simulated notices','2026-12-25T11:35:13+00:00');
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
INSERT INTO "history" VALUES('8a22545c792f46df','2026-12-25T11:35:13+00:00','expert','Uploaded “simulated-roster.csv”',1);
INSERT INTO "history" VALUES('8a22545c792f46df','2026-12-25T11:35:13+00:00','expert','Confirmed how the flow data is read',2);
INSERT INTO "history" VALUES('8a22545c792f46df','2026-12-25T11:35:13+00:00','expert','Saved the scenario “Rougher” (surface.roughness = 10)',2);
CREATE TABLE holds (
    case_id TEXT PRIMARY KEY REFERENCES cases,
    author TEXT NOT NULL,
    placed TEXT NOT NULL
);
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
CREATE TABLE members (
    case_id TEXT NOT NULL REFERENCES cases ON DELETE CASCADE,
    account TEXT NOT NULL,
    role TEXT NOT NULL CHECK (role IN ('expert', 'attorney')),
    PRIMARY KEY (case_id, account)
);
INSERT INTO "members" VALUES('8a22545c792f46df','expert','expert');
CREATE TABLE reports (
    case_id TEXT PRIMARY KEY REFERENCES cases ON DELETE CASCADE,
    content TEXT NOT NULL
);
CREATE TABLE revisions (
    case_id TEXT NOT NULL REFERENCES cases ON DELETE CASCADE,
    number INTEGER NOT NULL,
    analysis TEXT NOT NULL,
    files TEXT NOT NULL,
    confirmed INTEGER NOT NULL,
    PRIMARY KEY (case_id, number)
);
INSERT INTO "revisions" VALUES('8a22545c792f46df',1,'{"format": 2, "flow": {"sheet": null, "encoding": null, "delimiter": null, "header_line": null, "decimal_mark": null, "date_format": null, "file": "simulated-roster.csv", "files": [], "one_table": false, "tables": {}, "start": "2020-01-01", "end": "2020-12-31", "id_column": null, "birth_column": null, "age_column": null, "hire_column": null, "rehire_column": null, "exit_column": null, "reason_column": null, "status_column": null, "snapshot_column": null, "action_column": null, "effective_column": null, "sequence_column": null, "job_column": null, "other_exit_columns": null, "other_spells": null, "actions": {}, "exit_dates": "last-day", "age_date": null, "date_order": null, "still_employed": [], "involuntary": null, "other_reasons": null, "filter_column": null, "filter_values": [], "protected_age": null}}','{"simulated-roster.csv": "438886cf7c68808760db400a11cdcc9bdbb92a3150a031c2729eda9a026fe927"}',0);
INSERT INTO "revisions" VALUES('8a22545c792f46df',2,'{"format": 2, "plaintiffs": [{"name": "Plaintiff A", "date": "2020-08-03", "age": 59, "id": "S0"}], "flow": {"sheet": null, "encoding": null, "delimiter": null, "header_line": null, "decimal_mark": null, "date_format": null, "file": "simulated-roster.csv", "files": [], "one_table": false, "tables": {}, "start": "2020-01-01", "end": "2020-12-31", "id_column": "Employee ID", "birth_column": "Date of Birth", "age_column": "", "hire_column": "Hire Date", "rehire_column": "", "exit_column": "Termination Date", "reason_column": "Reason", "status_column": "", "snapshot_column": "", "action_column": "", "effective_column": "", "sequence_column": "", "job_column": "", "other_exit_columns": [], "other_spells": [], "actions": {}, "exit_dates": "last-day", "age_date": null, "date_order": null, "still_employed": [], "involuntary": ["Layoff"], "other_reasons": ["Resigned"], "filter_column": null, "filter_values": [], "protected_age": null}, "surface": {"period_days": 7, "band_years": 2, "step_age": null, "slope_sd": 10.0, "baseline": "free", "trace_share": 0.95, "step_date": null, "step_sd": 1.0, "roughness": 1.0, "shape": 0.5, "smoothness": null, "anisotropy": "preferred", "tilt": 0.0, "rates": "paper", "elicited_percent": 15.0, "elicited_years": 10.0, "elicited_days": 91, "elicited_confidence": 0.95, "cutoff": null, "draws": 10000, "seed": 1, "method": "live", "level": 0.9, "threshold": 0.7, "plaintiff": 1, "point_date": null, "point_age": null, "view": "3d", "map": "probability"}, "selection": {"sheet": null, "encoding": null, "delimiter": null, "header_line": null, "decimal_mark": null, "date_format": null, "file": null, "files": [], "include": {}, "blank_means_no": [], "source": null, "adverse": {}, "count": null, "tables": [], "cut": "date", "since": null, "until": null, "sweep_from": 40, "sweep_to": 65, "level": 0.95, "standard_error": "robins-breslow-greenland", "continuity": false, "seed": 1, "protected": {}, "strata": [], "cutoff": null, "sides": "two"}}','{"simulated-roster.csv": "438886cf7c68808760db400a11cdcc9bdbb92a3150a031c2729eda9a026fe927"}',1);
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
INSERT INTO "scenarios" VALUES(1,'8a22545c792f46df','Rougher',2,'{"surface.roughness": 10}',0,'expert','2026-12-25T11:35:13+00:00');
CREATE TABLE security_log (
    at TEXT NOT NULL,
    event TEXT NOT NULL,
    author TEXT NOT NULL,
    account TEXT NOT NULL,
    case_id TEXT NOT NULL,
    source TEXT NOT NULL
);
INSERT INTO "security_log" VALUES('2026-12-25T11:35:13+00:00','case-started','expert','','8a22545c792f46df','');
CREATE TABLE sessions (
    token_hash TEXT PRIMARY KEY,
    account TEXT NOT NULL REFERENCES accounts,
    started REAL NOT NULL,
    last_used REAL NOT NULL
);
CREATE INDEX history_of_case ON history (case_id);
CREATE INDEX security_log_by_time ON security_log (at);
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
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('scenarios',1);
COMMIT;
PRAGMA user_version = 2;
