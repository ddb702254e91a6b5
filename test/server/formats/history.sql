PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
PRAGMA ignore_check_constraints=ON;
CREATE TABLE notes (id TEXT, part INT, title TEXT UNIQUE, extra, PRIMARY KEY (id, part));
INSERT INTO "notes"("rowid","id","part","title","extra") VALUES(1,'a',1,CAST(X'636166c3a9000a21' AS TEXT),0.5);
INSERT INTO "notes"("rowid","id","part","title","extra") VALUES(2,'a',2,'',9007199254740993);
INSERT INTO "notes"("rowid","id","part","title","extra") VALUES(3,'b',1,'blob',X'00ff');
INSERT INTO "notes"("rowid","id","part","title","extra") VALUES(4,'c',1,'not UTF-8',CAST(X'ff' AS TEXT));
INSERT INTO "notes"("rowid","id","part","title","extra") VALUES(6,'longlonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglong',1,'theirs',1.0);
CREATE TABLE rules (id TEXT PRIMARY KEY);
INSERT INTO "rules"("rowid","id") VALUES(1,'mine');
CREATE TABLE sqlitelive_history (exports INTEGER NOT NULL, has_exchanged INTEGER NOT NULL);
INSERT INTO "sqlitelive_history"("rowid","exports","has_exchanged") VALUES(1,0,1);
CREATE TABLE sqlitelive_recorded (
    tbl TEXT PRIMARY KEY, name TEXT NOT NULL, key TEXT NOT NULL, columns TEXT NOT NULL, fresh TEXT NOT NULL
  ) WITHOUT ROWID;
INSERT INTO "sqlitelive_recorded" VALUES('notes','notes','["id","part"]','["title","extra"]','[]');
INSERT INTO "sqlitelive_recorded" VALUES('rules','rules','["id"]','[]','[]');
CREATE TABLE sqlitelive_rows (
    seq INTEGER PRIMARY KEY, tbl TEXT NOT NULL, key TEXT NOT NULL, reason TEXT, awaits TEXT,
    own INTEGER NOT NULL, round INTEGER NOT NULL, base INTEGER NOT NULL, state TEXT NOT NULL,
    UNIQUE (tbl, key)
  );
INSERT INTO "sqlitelive_rows" VALUES(2,'notes','["ta","i2"]',NULL,NULL,1767225600000,-1,0,'[1767225600000,0,1767225600000,{"title":"t","extra":"i9007199254740993"},{}]');
INSERT INTO "sqlitelive_rows" VALUES(3,'notes','["tb","i1"]',NULL,NULL,1767225600000,-1,0,'[1767225600000,0,1767225600000,{"title":"tblob","extra":"bAP8="},{}]');
INSERT INTO "sqlitelive_rows" VALUES(4,'notes','["tc","i1"]',NULL,NULL,1767225600000,-1,0,'[1767225600000,0,1767225600000,{"title":"tnot UTF-8","extra":"x/w=="},{}]');
INSERT INTO "sqlitelive_rows" VALUES(6,'rules','["tmine"]',NULL,NULL,1767225600000,0,0,'[1767225600000,0,1767225600000,{},{}]');
INSERT INTO "sqlitelive_rows" VALUES(9,'notes','["ta","i1"]',NULL,NULL,1772323200000,-1,1772323200000,'[1767225600000,0,1767225600000,{"title":"tcafé\u0000\n!","extra":"r0.5"},{"title":1769904000000,"extra":1772323200000}]');
INSERT INTO "sqlitelive_rows" VALUES(10,'notes','["tlonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglong","i1"]',NULL,NULL,1772323200000,-1,1772323200000,'[1767225600000,0,1767225600000,{"title":"ttheirs","extra":"r1"},{"title":1769904000000,"extra":1772323200000}]');
INSERT INTO "sqlitelive_rows" VALUES(13,'notes','["trival","i1"]','unique','row ["tb","i1"]notes',0,0,1775001600000,'[1775001600000,0,1775001600000,{"title":"tblob","extra":""},{}]');
INSERT INTO "sqlitelive_rows" VALUES(15,'notes','["tlost","i1"]',NULL,NULL,0,0,1780272000000,'[1780272000000,1775001600000,1780272000000]');
CREATE TABLE sqlitelive_lost (
    tbl TEXT NOT NULL, key TEXT NOT NULL, reason TEXT NOT NULL, state TEXT NOT NULL
  );
INSERT INTO "sqlitelive_lost"("rowid","tbl","key","reason","state") VALUES(1,'notes','["tlost","i1"]','deleted','[1775001600000,0,1775001600000,{"title":"tlost","extra":"tedited"},{"extra":1777593600000}]');
CREATE TABLE sqlitelive_steps (
    owner TEXT NOT NULL, step INTEGER NOT NULL, part INTEGER NOT NULL, is_undone INTEGER NOT NULL,
    name TEXT, made_at INTEGER NOT NULL, changes TEXT NOT NULL, PRIMARY KEY (owner, step, part)
  ) WITHOUT ROWID;
CREATE TABLE sqlitelive_checkpoints (
    position INTEGER PRIMARY KEY, id TEXT NOT NULL, label TEXT, created_at INTEGER NOT NULL,
    seq INTEGER NOT NULL, can_restore INTEGER NOT NULL
  );
CREATE TABLE sqlitelive_versions (
    tbl TEXT NOT NULL, key TEXT NOT NULL, seq INTEGER NOT NULL, until INTEGER NOT NULL,
    was_aside INTEGER NOT NULL, state TEXT NOT NULL, UNIQUE (tbl, key, until)
  );
CREATE TABLE sqlitelive_sync (space TEXT, cursor TEXT, pulls_first INTEGER NOT NULL, synced_at INTEGER);
CREATE TABLE sqlitelive_pending (seq INTEGER PRIMARY KEY);
CREATE TABLE sqlitelive_refused (
    tbl TEXT NOT NULL, key TEXT NOT NULL, reason TEXT, theirs TEXT, PRIMARY KEY (tbl, key)
  ) WITHOUT ROWID;
CREATE TABLE sqlitelive_inbox (
    tbl TEXT NOT NULL, key TEXT NOT NULL, hindrance TEXT, state TEXT NOT NULL, UNIQUE (tbl, key)
  );
CREATE INDEX sqlitelive_rows_aside ON sqlitelive_rows (awaits) WHERE reason NOT NULL;
PRAGMA user_version=1;
PRAGMA application_id=0;
PRAGMA ignore_check_constraints=OFF;
COMMIT;
