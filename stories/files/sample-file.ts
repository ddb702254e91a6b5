const STATIONS = ['Málaga', 'Tromsø', 'Zürich', 'Kraków', 'Reykjavík', 'Besançon', 'Cork'];
const DAY_MS = 86_400_000;

/** Made-up weather, as a spreadsheet in Europe saves it: with semicolons and decimal commas. */
export function sampleFile(): File {
  const lines = Array.from({ length: 100_000 }, (_, index) => {
    const [day, station] = [Math.floor(index / STATIONS.length), index % STATIONS.length];
    const date = new Date(Date.UTC(1985, 0, 1) + day * DAY_MS).toISOString().slice(0, 10);
    const celsius = 9 - 9 * Math.cos(day / 58.13) + 4 * Math.sin(index * 12.9);
    return `00${station + 1};${STATIONS[station]};${date};${celsius.toFixed(1).replace('.', ',')}`;
  });
  return new File([['code;station;day;celsius', ...lines].join('\r\n')], 'weather.csv');
}
