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
CREATE TABLE cases (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    created TEXT NOT NULL
);
INSERT INTO "cases" VALUES('208722db762b78eb','staff','2026-12-20T07:11:53+00:00');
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
INSERT INTO "history" VALUES('208722db762b78eb','2026-12-20T07:11:53+00:00','local user','Uploaded “staff.xlsx”',1);
INSERT INTO "history" VALUES('208722db762b78eb','2026-12-20T07:11:53+00:00','local user','Confirmed how the flow data is read',2);
INSERT INTO "history" VALUES('208722db762b78eb','2026-12-20T07:11:53+00:00','local user','Saved the scenario “By quarter” (selection.cut = "quarter")',2);
INSERT INTO "history" VALUES('208722db762b78eb','2026-12-20T07:11:53+00:00','local user','Exported the case as an archive',NULL);
CREATE TABLE members (
    case_id TEXT NOT NULL REFERENCES cases ON DELETE CASCADE,
    account TEXT NOT NULL,
    role TEXT NOT NULL CHECK (role IN ('expert', 'attorney')),
    PRIMARY KEY (case_id, account)
);
INSERT INTO "members" VALUES('208722db762b78eb','local user','expert');
CREATE TABLE revisions (
    case_id TEXT NOT NULL REFERENCES cases ON DELETE CASCADE,
    number INTEGER NOT NULL,
    analysis TEXT NOT NULL,
    files TEXT NOT NULL,
    confirmed INTEGER NOT NULL,
    PRIMARY KEY (case_id, number)
);
INSERT INTO "revisions" VALUES('208722db762b78eb',1,'{"format": 1, "flow": {"sheet": null, "encoding": null, "delimiter": null, "header_line": null, "decimal_mark": null, "file": "staff.xlsx", "start": null, "end": null, "id_column": null, "birth_column": null, "age_column": null, "hire_column": null, "rehire_column": null, "exit_column": null, "reason_column": null, "status_column": null, "snapshot_column": null, "age_date": null, "date_order": null, "still_employed": [], "involuntary": null, "other_reasons": null, "filter_column": null, "filter_values": [], "protected_age": 40}}','{"staff.xlsx": "e2407462d16a7c616c646b683b8a3055eed126fbd07d926d2913bd37747c7ffc"}',0);
INSERT INTO "revisions" VALUES('208722db762b78eb',2,'{"format": 1, "flow": {"sheet": null, "encoding": null, "delimiter": null, "header_line": null, "decimal_mark": null, "file": "staff.xlsx", "start": "2019-01-01", "end": "2023-06-30", "id_column": "Employee ID", "birth_column": "Date of Birth", "age_column": "", "hire_column": "Hire Date", "rehire_column": "", "exit_column": "Termination Date", "reason_column": "Termination Reason", "status_column": "", "snapshot_column": "", "age_date": null, "date_order": null, "still_employed": [], "involuntary": ["Layoff", "Performance"], "other_reasons": ["Resigned", "Retired"], "filter_column": null, "filter_values": [], "protected_age": 40}, "selection": {"sheet": null, "encoding": null, "delimiter": null, "header_line": null, "decimal_mark": null, "file": null, "include": {}, "blank_means_no": [], "source": null, "adverse": {}, "protected": {}, "strata": [], "count": null, "tables": [], "cut": "date", "cutoff": 40, "since": null, "until": null, "sweep_from": 40, "sweep_to": 65, "level": 0.95, "standard_error": "robins-breslow-greenland", "continuity": false, "sides": "two"}}','{"staff.xlsx": "e2407462d16a7c616c646b683b8a3055eed126fbd07d926d2913bd37747c7ffc"}',1);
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
INSERT INTO "scenarios" VALUES(1,'208722db762b78eb','By quarter',2,'{"selection.cut": "quarter"}',0,'local user','2026-12-20T07:11:53+00:00');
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
