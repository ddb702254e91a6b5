export const SENSORS = 100_000;

export interface Sensor {
  id: number;
  place: string;
  /** From 0 to 100. */
  level: number;
  updates: number;
}

// The ids run from 1 without gaps, so a row's place in the list is also its key.
export const migrations = [
  `CREATE TABLE sensors (
     id INTEGER PRIMARY KEY,
     place TEXT NOT NULL,
     level INTEGER NOT NULL,
     updates INTEGER NOT NULL DEFAULT 0
   );
   WITH RECURSIVE ids (id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM ids WHERE id < ${SENSORS})
   INSERT INTO sensors (id, place, level)
   SELECT
     id,
     ('["Alder","Birch","Cedar","Elm","Hazel","Maple","Rowan"]' ->> (id * 3 % 7)) || ' ' ||
       ('["Bridge","Brook","Dam","Ford","Lake","Lock","Marsh","Mill","Pond","Quay","Weir"]' ->> (id * 5 % 11)),
     abs(random() % 101)
   FROM ids;`,
];
