import { seededRandom } from '../parts/seeded-random.js';

export const REGIONS = ['Americas', 'Europe', 'Asia'];

// An item that is listed twice is picked twice as often.
const PAGES = '/ / / / /search /search /search /product /product /cart'.split(' ');
const CATEGORIES = 'Books Books Books Garden Garden Games Games Tools Music'.split(' ');

/** What an imagined shop's visitors did in one minute. */
export function generateEvents(minute: number) {
  const { next, between, pick } = seededRandom(Math.imul(minute, 0x9e3779b1));
  const count = Math.round(60 + 22 * Math.sin(minute / 7) + 9 * Math.sin(minute / 2.3));
  return Array.from({ length: count + between(0, 8) }, () => {
    const visitor = { region: pick(REGIONS), device: next() < 0.6 ? 'mobile' : 'desktop' };
    return next() < 0.08
      ? { type: 'order', visitor, order: { category: pick(CATEGORIES), total: between(8, 90) } }
      : { type: 'view', visitor, page: { path: pick(PAGES), ms: between(40, 320) } };
  });
}
