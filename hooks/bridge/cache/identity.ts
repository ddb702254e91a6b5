// Differs with each page load, so that rows from a persisted cache never pass for live ones.
const PAGE = /* @__PURE__ */ Math.random().toString(36).slice(2);
const identities = new WeakMap<object, string>();
let count = 0;

/** A string that stands for this object and no other. */
export function identityOf(object: object): string {
  let identity = identities.get(object);
  if (!identity) identities.set(object, (identity = `${PAGE}-${++count}`));
  return identity;
}
