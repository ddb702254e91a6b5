import { seededRandom } from '../parts/seeded-random.js';

const list = (items: string) => items.split(/,\s+/);

const ANIMALS = list(`grey heron, kingfisher, otter, barn owl, tawny owl, red fox, roe deer, badger,
  curlew, lapwing, water vole, brown hare, kestrel, marsh harrier, little egret, bittern, stoat,
  grass snake, dragonfly, green woodpecker, cormorant, mute swan, hedgehog, sandpiper, buzzard`);
const PLACES = list(`Alder Marsh, Birch Weir, Cedar Lock, Elm Ford, Hazel Brook, Maple Quay,
  Rowan Mill, Willow Pond, Aspen Bridge, Holly Dam, Larch Meadow, Juniper Lake, Poplar Wharf`);
const SPOTS = list(`beside the reed bed, under the footbridge, near the old sluice, behind the café,
  along the towpath, at the edge of the orchard, on the shingle bank, past the boathouse,
  among the brambles, by the north gate, below the ruined château, across the flooded field`);
const DOINGS = list(
  `feeding, resting, hunting, hiding, sheltering, basking, watching us, moving slowly`,
);
const TIMES = list(
  `at dawn, at dusk, before noon, after sunset, in the early afternoon, at midday`,
);
const WEATHER = list(`A hard frost lay on the grass, Thick fog hid the far bank, Light rain fell,
  A warm wind blew from the south, The sky stayed clear, Snow covered the path, Hail came and went,
  Thunder rolled over the hills, Mist rose from the water, A gale shook the trees`);
const REMARKS = list(`We found fresh tracks, The fence needs mending, The camera trap is back up,
  A fallen branch blocks the way, The water is higher than last week, Orchids are coming through,
  We put up a new nest box, There is litter to collect, Mushrooms have appeared`);

/** A nature reserve's field notes, each a title and a body. */
export function generateNotes(count: number): [string, string][] {
  const { between, pick } = seededRandom(1);
  return Array.from({ length: count }, () => {
    const [animal, place] = [pick(ANIMALS), pick(PLACES)];
    const title = pick([
      `${animal} at ${place}`,
      `${animal} ${pick(TIMES)}`,
      `${place} survey: ${animal}`,
      `waiting for the ${animal}`,
      `first ${animal} of the year`,
      `${animal} ${pick(SPOTS)}`,
    ]);
    const sighting = pick([
      `one ${animal} was ${pick(DOINGS)} ${pick(SPOTS)}`,
      `we watched the ${animal} for ${between(5, 40)} minutes`,
      `a young ${animal} appeared ${pick(TIMES)}`,
      `${pick(SPOTS)}, the ${animal} was ${pick(DOINGS)}`,
    ]);
    const sentences = [
      `${pick(WEATHER)} ${pick(TIMES)}`,
      `${pick(REMARKS)} ${pick(SPOTS)}`,
      `there was no sign of the ${pick(ANIMALS)} on the way back to ${place}`,
    ];
    sentences.splice(between(0, 2), 0, sighting);
    return [capitalise(title), `${sentences.map(capitalise).join('. ')}.`];
  });
}

function capitalise(text: string) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
