/** The new result is not certain, so the query must run. The message is a sentence for the inspector. */
export class Doubt extends Error {}
