"""The database's tables, as the steps that take it from each version to the next. A released step never changes."""

_TO_VERSION_1 = (
    """CREATE TABLE rooms (
        code TEXT PRIMARY KEY, chair TEXT NOT NULL, topic TEXT NOT NULL, data_name TEXT NOT NULL,
        data_checksum TEXT NOT NULL, simulated INTEGER NOT NULL, opened TEXT NOT NULL, options TEXT NOT NULL,
        accepting INTEGER NOT NULL DEFAULT 1, revealed INTEGER NOT NULL DEFAULT 0, chosen TEXT, why TEXT)""",
    """CREATE TABLE ratings (
        code TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE, participant TEXT NOT NULL, option TEXT NOT NULL,
        level TEXT NOT NULL CHECK (level IN ('high', 'medium', 'low')), reason TEXT NOT NULL,
        PRIMARY KEY (code, participant, option))""",
    """CREATE TABLE hands (
        code TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE, option TEXT NOT NULL,
        high INTEGER NOT NULL, medium INTEGER NOT NULL, low INTEGER NOT NULL, PRIMARY KEY (code, option))""",
    """CREATE TABLE drafts (
        chair TEXT NOT NULL, id TEXT NOT NULL, changed TEXT NOT NULL, label TEXT NOT NULL, document BLOB NOT NULL,
        PRIMARY KEY (chair, id))""",
)

_TO_VERSION_2 = (
    "ALTER TABLE rooms ADD COLUMN format TEXT NOT NULL DEFAULT 'models'",
    "ALTER TABLE rooms ADD COLUMN poll TEXT NOT NULL DEFAULT 'null'",
    "ALTER TABLE rooms ADD COLUMN refit TEXT NOT NULL DEFAULT 'null'",
    "ALTER TABLE rooms ADD COLUMN wording TEXT NOT NULL DEFAULT '{}'",
    "ALTER TABLE rooms ADD COLUMN votes_shown INTEGER NOT NULL DEFAULT 0",
    "CREATE INDEX rooms_by_data ON rooms (data_checksum)",
    """CREATE TABLE answers (
        code TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE, participant TEXT NOT NULL, question TEXT NOT NULL,
        answer TEXT NOT NULL, PRIMARY KEY (code, participant, question))""",
    """CREATE TABLE raised (
        code TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE, question TEXT NOT NULL, answer TEXT NOT NULL,
        hands INTEGER NOT NULL, PRIMARY KEY (code, question, answer))""",
    "CREATE TABLE room_work (code TEXT PRIMARY KEY REFERENCES rooms ON DELETE CASCADE, document BLOB NOT NULL)",
    "CREATE TABLE links (chair TEXT NOT NULL, sees TEXT NOT NULL, PRIMARY KEY (chair, sees))",
    "ALTER TABLE drafts ADD COLUMN revision INTEGER NOT NULL DEFAULT 0",
    "ALTER TABLE drafts ADD COLUMN rooms TEXT NOT NULL DEFAULT '[]'",
    "UPDATE drafts SET revision = rowid",
    # Version 1 could hold one id under two secrets. Both are kept.
    "UPDATE drafts SET id = id || '-' || rowid WHERE rowid NOT IN (SELECT MAX(rowid) FROM drafts GROUP BY id)",
    "CREATE UNIQUE INDEX drafts_by_id ON drafts (id)",
    "CREATE INDEX drafts_by_revision ON drafts (revision, chair, label)",
    "CREATE TABLE contents (key TEXT PRIMARY KEY, packed TEXT NOT NULL)",
    """CREATE TABLE uses (
        key TEXT NOT NULL, draft TEXT REFERENCES drafts (id) ON DELETE CASCADE,
        room TEXT REFERENCES rooms ON DELETE CASCADE)""",
    "CREATE INDEX uses_by_key ON uses (key)",
    "CREATE INDEX uses_by_draft ON uses (draft)",
    """CREATE TRIGGER forget_unused AFTER DELETE ON uses WHEN NOT EXISTS (SELECT 1 FROM uses WHERE key = OLD.key)
        BEGIN DELETE FROM contents WHERE key = OLD.key; END""",
)

_TO_VERSION_3 = (
    "ALTER TABLE rooms ADD COLUMN refits TEXT NOT NULL DEFAULT '{}'",
    "CREATE INDEX rooms_waiting ON rooms (chair) WHERE NOT revealed",
    # Version 2 didn't note which key had made these links, so it may have been replaced since.
    "DELETE FROM links WHERE sees = '*'",
)

STEPS = (_TO_VERSION_1, _TO_VERSION_2, _TO_VERSION_3)
