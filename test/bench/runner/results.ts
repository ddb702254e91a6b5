import type {
  ContenderName,
  FeatureName,
  ScalingName,
  ScreenContender,
  ScreenName,
  ScreenPart,
  Use,
  WorkloadName,
} from '../catalogue.js';
import { median } from '../sample.js';

type Series =
  | [workload: WorkloadName, variant: `${ContenderName} ${Use}`]
  | [screen: ScreenName, variant: `${ScreenContender} ${number} ${ScreenPart}`]
  | [scaling: ScalingName, size: number]
  | [feature: FeatureName, part: string]
  | [handover: 'handover', part: 'cold open' | 'takeover'];

/** One time for each series and round. */
export class Results {
  readonly #times = new Map<string, number[]>();

  add(...[name, variant, ms]: [...Series, ms: number]): void {
    const key = `${name} ${variant}`;
    this.#times.set(key, [...(this.#times.get(key) ?? []), ms]);
  }

  median(...series: Series): number | undefined {
    const times = this.#times.get(series.join(' '));
    return times && median(times);
  }
}

/** Three significant digits: more would be noise. */
export function formatFigure(value: number): string {
  return value.toLocaleString('en', { maximumSignificantDigits: 3 });
}
