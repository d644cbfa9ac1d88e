-- A store of format 1, as a daemon that died would leave it. Every later version must open it,
-- so this file never changes.
PRAGMA application_id = 0x52696174;
PRAGMA user_version = 1;

CREATE TABLE jobs (
  number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, state TEXT NOT NULL,
  cancel_requested INTEGER NOT NULL DEFAULT 0, attempt INTEGER NOT NULL DEFAULT 0,
  lapses INTEGER NOT NULL DEFAULT 0, created INTEGER NOT NULL, started INTEGER, ended INTEGER,
  body_length INTEGER NOT NULL, owner TEXT NOT NULL DEFAULT '', idempotency_key TEXT,
  body_digest BLOB, UNIQUE (owner, idempotency_key)) STRICT;
CREATE INDEX jobs_by_state ON jobs (state, number);
CREATE TABLE bodies (job INTEGER NOT NULL REFERENCES jobs, start INTEGER NOT NULL,
  bytes BLOB NOT NULL, PRIMARY KEY (job, start)) STRICT;
CREATE TABLE events (job INTEGER NOT NULL REFERENCES jobs, id INTEGER NOT NULL,
  json TEXT NOT NULL, PRIMARY KEY (job, id)) STRICT;

INSERT INTO jobs (id, state, attempt, created, started, ended, body_length) VALUES
  ('aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa', 'finished', 1, 1767225600000, 1767225601000, 1767225602000, 66),
  ('bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb', 'running', 1, 1767225600000, 1767225602000, NULL, 66),
  ('cccccccccccccccccccccccccccccccc', 'queued', 0, 1767225600000, NULL, NULL, 66),
  ('dddddddddddddddddddddddddddddddd', 'hidden', 0, 1767225600000, NULL, NULL, 66);
INSERT INTO bodies
  SELECT number, 0, CAST('{"problem":{"type":"inverse","K":[[1]],"f":[3]},' AS BLOB) FROM jobs;
INSERT INTO bodies
  SELECT number, 48, CAST('"penalty":{"w":1}}' AS BLOB) FROM jobs WHERE number <= 3;
INSERT INTO events
  SELECT number, 1, '{"id":1,"event":"state","state":"queued"}' FROM jobs WHERE number <= 3;
INSERT INTO events
  SELECT number, 2, '{"id":2,"event":"state","state":"running"}' FROM jobs WHERE number <= 2;
INSERT INTO events VALUES
  (1, 3, '{"id":3,"event":"state","state":"finished"}'),
  (1, 4, '{"id":4,"event":"result","result":{"status":"converged","u":[2]}}');
