/** How a back end reads what devices have synced. */
export const SERVER_ROWS = `SELECT data ->> 'name' AS name,
  data -> 'amount' AS amount,
  data -> 'bought' AS bought, seq
FROM sqlitelive_synced
WHERE space = $1 AND tbl = 'items'
ORDER BY seq DESC`;
