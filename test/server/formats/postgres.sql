CREATE TABLE IF NOT EXISTS sqlitelive_spaces (
  space text PRIMARY KEY, seq bigint NOT NULL, number bigint NOT NULL, token text NOT NULL
);
CREATE TABLE IF NOT EXISTS sqlitelive_commits (
  space text, number bigint, token text NOT NULL, PRIMARY KEY (space, number)
);
CREATE TABLE IF NOT EXISTS sqlitelive_rows (
  id bytea PRIMARY KEY, space text NOT NULL, seq bigint NOT NULL,
  tbl text NOT NULL, key text NOT NULL, state text NOT NULL, UNIQUE (space, seq)
);
CREATE OR REPLACE FUNCTION sqlitelive_json(text) RETURNS jsonb LANGUAGE sql IMMUTABLE AS $$
  SELECT regexp_replace(replace($1, '\\', '\u005c'), '\\u(0000|d[89a-f]..)', '\\ufffd', 'g')::jsonb
$$;
CREATE OR REPLACE FUNCTION sqlitelive_value(text) RETURNS jsonb LANGUAGE sql STABLE AS $$
  SELECT CASE WHEN $1 = '' THEN 'null'::jsonb
    WHEN $1 ~ '^[ir]-?[0-9]' THEN substr($1, 2)::jsonb ELSE to_jsonb(substr($1, 2)) END
$$;
CREATE OR REPLACE VIEW sqlitelive_synced AS SELECT space, tbl, seq,
  (SELECT jsonb_agg(sqlitelive_value(cell) ORDER BY n)
    FROM jsonb_array_elements_text(sqlitelive_json(key)) WITH ORDINALITY AS k (cell, n)) AS key,
  (SELECT coalesce(jsonb_object_agg(name, sqlitelive_value(cell)), '{}')
    FROM jsonb_each_text(sqlitelive_json(state) -> 3) AS c (name, cell)) AS data
  FROM sqlitelive_rows WHERE state LIKE '%}]';
INSERT INTO sqlitelive_spaces VALUES ('team:é', 7, 2, '81c416d0d9dada7db4f82546');
INSERT INTO sqlitelive_commits VALUES ('team:é', 1, 'b9c11462090907a1f4e6ba9b');
INSERT INTO sqlitelive_commits VALUES ('team:é', 2, '81c416d0d9dada7db4f82546');
INSERT INTO sqlitelive_rows VALUES ('\x363a7465616d3ac3a95b227461222c226931225d6e6f746573', 'team:é', 6, 'notes', '["ta","i1"]', '[1767225600000,0,1767225600000,{"title":"tcafé\u0000\n!","extra":"i1"},{"title":1769904000000}]');
INSERT INTO sqlitelive_rows VALUES ('\x363a7465616d3ac3a95b227461222c226932225d6e6f746573', 'team:é', 2, 'notes', '["ta","i2"]', '[1767225600000,0,1767225600000,{"title":"t","extra":"i9007199254740993"},{}]');
INSERT INTO sqlitelive_rows VALUES ('\x363a7465616d3ac3a95b227462222c226931225d6e6f746573', 'team:é', 3, 'notes', '["tb","i1"]', '[1767225600000,0,1767225600000,{"title":"tblob","extra":"bAP8="},{}]');
INSERT INTO sqlitelive_rows VALUES ('\x363a7465616d3ac3a95b227463222c226931225d6e6f746573', 'team:é', 4, 'notes', '["tc","i1"]', '[1767225600000,0,1767225600000,{"title":"tnot UTF-8","extra":"x/w=="},{}]');
INSERT INTO sqlitelive_rows VALUES ('\x91c463e97e661623f724533c168bb870be5f1c234fd23719064f6dda24ef69bf', 'team:é', 7, 'notes', '["tlonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglong","i1"]', '[1767225600000,0,1767225600000,{"title":"ttheirs","extra":"i2"},{"title":1769904000000}]');
