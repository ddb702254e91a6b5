CREATE TABLE sqlitelive_commits (
  number INTEGER PRIMARY KEY, token TEXT NOT NULL, seq INTEGER NOT NULL
);
INSERT INTO sqlitelive_commits VALUES (1, 'b9c11462090907a1f4e6ba9b', 5);
INSERT INTO sqlitelive_commits VALUES (2, '77cf2a1ae5f1341814f8a87b', 7);
CREATE TABLE sqlitelive_rows (
  seq INTEGER PRIMARY KEY, tbl TEXT NOT NULL, key TEXT NOT NULL, state TEXT NOT NULL, UNIQUE (tbl, key)
);
INSERT INTO sqlitelive_rows VALUES (2, 'notes', '["ta","i2"]', '[1767225600000,0,1767225600000,{"title":"t","extra":"i9007199254740993"},{}]');
INSERT INTO sqlitelive_rows VALUES (3, 'notes', '["tb","i1"]', '[1767225600000,0,1767225600000,{"title":"tblob","extra":"bAP8="},{}]');
INSERT INTO sqlitelive_rows VALUES (4, 'notes', '["tc","i1"]', '[1767225600000,0,1767225600000,{"title":"tnot UTF-8","extra":"x/w=="},{}]');
INSERT INTO sqlitelive_rows VALUES (6, 'notes', '["ta","i1"]', '[1767225600000,0,1767225600000,{"title":"tcafé\u0000\n!","extra":"i1"},{"title":1769904000000}]');
INSERT INTO sqlitelive_rows VALUES (7, 'notes', '["tlonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglong","i1"]', '[1767225600000,0,1767225600000,{"title":"ttheirs","extra":"i2"},{"title":1769904000000}]');
CREATE VIEW sqlitelive_synced AS SELECT tbl, seq,
  (SELECT json_group_array(json(CASE WHEN cell.value = '' THEN 'null'
  WHEN cell.value GLOB '[ir][0-9]*' OR cell.value GLOB '[ir]-[0-9]*' THEN substr(cell.value, 2)
  ELSE '"' || substr(json_quote(cell.value), 3) END)) FROM json_each(r.key) AS cell) AS key,
  (SELECT json_group_object(cell.key, json(CASE WHEN cell.value = '' THEN 'null'
  WHEN cell.value GLOB '[ir][0-9]*' OR cell.value GLOB '[ir]-[0-9]*' THEN substr(cell.value, 2)
  ELSE '"' || substr(json_quote(cell.value), 3) END)) FROM json_each(r.state, '$[3]') AS cell) AS data
  FROM sqlitelive_rows AS r WHERE state LIKE '%}]';
CREATE TABLE own (title);
CREATE TABLE sqlitelive_migrations (id INTEGER PRIMARY KEY, mark TEXT);
INSERT INTO sqlitelive_migrations VALUES (1, 'a7ddfd29391b4726b6b904ba7b3e5858c2379b20b36c61e67412648252cf3859');
INSERT INTO sqlitelive_migrations VALUES (2, 'function');
