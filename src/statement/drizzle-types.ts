/** Drizzle's entry fills this in. Its classes have private members, so no shape can pass for one. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface DrizzleTypes {}

/** One of those, in a program that imports that entry. In any other it adds nothing to a type. */
export type DrizzleType<Name extends string> = Name extends keyof DrizzleTypes
  ? DrizzleTypes[Name]
  : unknown;
