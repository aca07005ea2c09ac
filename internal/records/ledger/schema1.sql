-- Times are Unix times. Rows are append-only, except for the end of a run or a violation, the until of a version of
-- terms, the sums, and the tables facts, spools, cursors and outbox.

CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;

-- The spans of time that each dispatcher has measured, and the number of the last sample stored from each spool.
CREATE TABLE runs (dispatcher TEXT NOT NULL, started INTEGER NOT NULL, ended INTEGER NOT NULL, PRIMARY KEY (dispatcher, started)) STRICT;
CREATE TABLE spools (id TEXT PRIMARY KEY, kept INTEGER NOT NULL) STRICT;

CREATE TABLE terms (
	id INTEGER PRIMARY KEY, contract TEXT NOT NULL, service TEXT NOT NULL,
	since INTEGER NOT NULL, until INTEGER, agreement TEXT NOT NULL
) STRICT;
CREATE INDEX terms_by_service ON terms (contract, service);

-- Sums are first written with a span of 0. Rolling up moves each such row into one period of every other span.
-- The rows of span 0, plus the rows of any one other span, therefore count everything exactly once.
CREATE TABLE usage (
	span INTEGER NOT NULL, terms INTEGER NOT NULL, start INTEGER NOT NULL, day INTEGER NOT NULL,
	wanted INTEGER NOT NULL, sent INTEGER NOT NULL,
	offered INTEGER NOT NULL, served INTEGER NOT NULL, refused INTEGER NOT NULL, capped INTEGER NOT NULL, failed INTEGER NOT NULL,
	response INTEGER NOT NULL, service INTEGER NOT NULL,
	PRIMARY KEY (span, terms, start, day)
) STRICT, WITHOUT ROWID;

CREATE TABLE scores (
	span INTEGER NOT NULL, terms INTEGER NOT NULL, start INTEGER NOT NULL, day INTEGER NOT NULL,
	objective TEXT NOT NULL, level TEXT NOT NULL, class TEXT NOT NULL,
	good INTEGER NOT NULL, events INTEGER NOT NULL,
	PRIMARY KEY (span, terms, start, day, objective, level, class)
) STRICT, WITHOUT ROWID;

CREATE TABLE violations (
	id INTEGER PRIMARY KEY, terms INTEGER NOT NULL, objective TEXT NOT NULL, level TEXT NOT NULL, class TEXT NOT NULL,
	party TEXT NOT NULL, started INTEGER NOT NULL, ended INTEGER NOT NULL, open INTEGER NOT NULL,
	target REAL NOT NULL, worst REAL NOT NULL, load REAL NOT NULL
) STRICT;
CREATE INDEX violations_by_end ON violations (ended);

CREATE TABLE changes (id INTEGER PRIMARY KEY, terms INTEGER NOT NULL, at INTEGER NOT NULL, level TEXT NOT NULL, cause TEXT NOT NULL) STRICT;
CREATE INDEX changes_by_terms ON changes (terms, at);

CREATE TABLE overrides (id INTEGER PRIMARY KEY, at INTEGER NOT NULL, subject TEXT NOT NULL, value TEXT NOT NULL, origin TEXT NOT NULL) STRICT;

CREATE TABLE cursors (subscription TEXT PRIMARY KEY, cursor TEXT NOT NULL) STRICT;

CREATE TABLE outbox (id TEXT PRIMARY KEY, message TEXT NOT NULL, attempts INTEGER NOT NULL, due INTEGER NOT NULL) STRICT;
