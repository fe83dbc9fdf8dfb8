-- A history as release 0.1.0 wrote it. Users have such files, so this one never changes.
PRAGMA application_id = 1380142676;
PRAGMA user_version = 1;
CREATE TABLE session (client_id TEXT NOT NULL);
CREATE TABLE decisions (
    number INTEGER PRIMARY KEY, network TEXT NOT NULL, id TEXT NOT NULL, round INTEGER NOT NULL, decision TEXT NOT NULL,
    direction TEXT, first TEXT, first_id INTEGER, statistic REAL, time_ms INTEGER NOT NULL, late INTEGER NOT NULL,
    UNIQUE (network, id));
CREATE INDEX decisions_by_time ON decisions (network, time_ms);
CREATE TABLE reports (
    decision INTEGER NOT NULL REFERENCES decisions, node TEXT NOT NULL,
    PRIMARY KEY (decision, node)) WITHOUT ROWID;
CREATE TABLE sources (
    number INTEGER PRIMARY KEY, network TEXT NOT NULL, node TEXT NOT NULL, survey INTEGER NOT NULL,
    UNIQUE (network, survey, node));
CREATE TABLE readings (source INTEGER NOT NULL REFERENCES sources, time_ms INTEGER NOT NULL, value REAL NOT NULL);
CREATE INDEX readings_by_time ON readings (source, time_ms);
INSERT INTO session VALUES ('rcnet0123456789abcdef');
INSERT INTO decisions VALUES (1, 'home', '5-4-9f2c01ab', 5, 'change', 'up', 'kitchen', 4, 7.9, 1773480413589, 0);
INSERT INTO reports VALUES (1, 'hall'), (1, 'kitchen');
INSERT INTO sources VALUES (1, 'home', 'hall', 1), (2, 'home', 'hall', 0);
INSERT INTO readings VALUES (1, 1773480413589, 21.53), (2, 1773480413589, 21.6);
