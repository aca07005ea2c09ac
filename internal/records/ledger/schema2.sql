-- Format version 2 is version 1 with these changes. A new ledger is made by running both files.

ALTER TABLE usage ADD COLUMN bytes_out INTEGER NOT NULL DEFAULT 0;
ALTER TABLE usage ADD COLUMN bytes_in INTEGER NOT NULL DEFAULT 0;
ALTER TABLE usage ADD COLUMN errors INTEGER NOT NULL DEFAULT 0;

INSERT INTO facts SELECT 'version 1 until', max(ended) FROM runs HAVING count(*) > 0;

-- What a renamed contract or service is recognised by.
CREATE TABLE origins (contract TEXT NOT NULL, service TEXT NOT NULL, origin TEXT NOT NULL, PRIMARY KEY (contract, service)) STRICT;

-- Measurements refer to a service by its number here, so a rename changes one row. Each replica has its own numbers.
CREATE TABLE services (id INTEGER PRIMARY KEY, contract TEXT NOT NULL, service TEXT NOT NULL, UNIQUE (contract, service)) STRICT;

-- One UTC day of one measure, from one source: 0 is the enforcer, 1 is CSV files and 2 is access logs. The measure
-- 'down' is 1 for each second of an outage, and 0 while the service is up. counts is packed: see packing.go. total is
-- the sum of the counts, or NULL if that is not a whole number. places has the file and row of each count from CSV.
CREATE TABLE series (
	service INTEGER NOT NULL, measure TEXT NOT NULL, source INTEGER NOT NULL, day INTEGER NOT NULL,
	total INTEGER, counts BLOB NOT NULL, places BLOB,
	UNIQUE (service, measure, source, day)
) STRICT;

-- The enforcer's latest measurements, which are not in series yet. One row holds those of every service.
CREATE TABLE recent (id INTEGER PRIMARY KEY, measurements BLOB NOT NULL) STRICT;

-- The CSV files that series.places refers to.
CREATE TABLE csv_files (id INTEGER PRIMARY KEY, name TEXT NOT NULL, ingested INTEGER NOT NULL) STRICT;

-- The access logs that have been ingested, so that no line is counted twice: see log.go.
CREATE TABLE logs (
	id INTEGER PRIMARY KEY, earliest INTEGER NOT NULL, latest INTEGER NOT NULL, routes TEXT NOT NULL,
	services TEXT NOT NULL, outline BLOB NOT NULL
) STRICT;
CREATE INDEX logs_by_time ON logs (latest, earliest);
CREATE TABLE log_routes (digest TEXT PRIMARY KEY, routes TEXT NOT NULL) STRICT;
