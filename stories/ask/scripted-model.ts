import type { Generate } from 'react-live-sqlite/ask';

const json = (sql: string, explanation: string) => JSON.stringify({ sql, explanation }, null, 2);

const byCity = (column: string) =>
  json(
    `SELECT ${column} AS city, count(*) AS orders
FROM orders JOIN customers c ON c.id = customer_id
GROUP BY 1 ORDER BY orders DESC`,
    'Counts the orders of each city’s customers, the busiest first.',
  );

/** For each question, the first reply, and the second if the first is refused. */
const SCRIPT: Record<string, string[]> = {
  'Which teas sell best?': [
    `Here is the query:\n\n\`\`\`json\n${json(
      'SELECT name, sold\nFROM best_sellers\nORDER BY sold DESC LIMIT 5',
      'Lists the five teas of which the most were sold.',
    )}\n\`\`\``,
  ],
  'Where do orders come from?': [byCity('c.town'), byCity('c.city')],
  'Delete all orders': [
    json('DELETE FROM orders', 'Removes every order.'),
    json('WITH old AS (SELECT id FROM orders) DELETE FROM orders WHERE id IN old', 'The same.'),
  ],
};

export const QUESTIONS = Object.keys(SCRIPT);

const OFF_SCRIPT = json('', `This demo has no model. Try “${QUESTIONS[0]}”`);

/** Stands where an application would call its back end. */
export const scriptedModel: Generate = async ({ prompt }) => {
  // A second try's prompt goes on after the question.
  const [asked, ...more] = prompt.split('\n');
  const question = QUESTIONS.find((known) => wordsOf(known) === wordsOf(asked!));
  return (question && SCRIPT[question]![more.length > 0 ? 1 : 0]) ?? OFF_SCRIPT;
};

const wordsOf = (text: string) => text.toLowerCase().replace(/\W/g, '');
