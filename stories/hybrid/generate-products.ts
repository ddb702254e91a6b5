import { seededRandom } from '../parts/seeded-random.js';

const RANGES = 'Fjord Tundra Mesa Delta Atoll Sierra Lagoon Prairie'.split(' ');

const DEPARTMENTS = [
  ['jacket parka anorak sweater pullover boots', 'warm insulated thermal waterproof padded budget'],
  ['sofa settee armchair stool desk table', 'compact large folding sturdy budget deluxe'],
  ['lamp lantern torch headlamp', 'compact portable rugged waterproof budget deluxe'],
  ['backpack rucksack suitcase', 'compact roomy rugged rainproof budget deluxe'],
] as const;

/** Names such as "Fjord insulated parka": each thing with each quality, in some range. */
export function generateProducts(): string[] {
  const { pick } = seededRandom(2);
  return DEPARTMENTS.flatMap(([things, qualities]) =>
    things
      .split(' ')
      .flatMap((thing) =>
        qualities.split(' ').map((quality) => `${pick(RANGES)} ${quality} ${thing}`),
      ),
  );
}
